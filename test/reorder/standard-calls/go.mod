module standardcalls

go 1.24
