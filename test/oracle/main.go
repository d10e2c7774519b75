// Asks Go for the answers that the tests expect.
//
//	oracle headers OUT TOOL ARGS...   as -toolexec: keeps the compiler's assembly header of each package in OUT
//	oracle print-headers TOOL ARGS... as -toolexec: prints each header, which the build cache keeps and repeats
//	oracle types ARCH FILE            prints the layout that go/types gives each struct type in a file
//	oracle outline FILE...            prints the top-level declarations that go/parser finds
//	oracle zip DIR PREFIX ZIP         packs a module for a file:// proxy
package main

import (
	"archive/zip"
	"encoding/json"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"log"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func headers(out string, args []string) {
	kept, written := "", ""
	if at := slices.Index(args, "-p"); at >= 0 && strings.HasPrefix(filepath.Base(args[0]), "compile") {
		kept = filepath.Join(out, url.QueryEscape(strings.Fields(os.Getenv("TOOLEXEC_IMPORTPATH"))[0]))
		if at := slices.Index(args, "-asmhdr"); at >= 0 {
			written = args[at+1]
		} else {
			args = slices.Insert(args, 1, "-asmhdr", kept)
		}
	}
	command := exec.Command(args[0], args[1:]...)
	command.Stdout, command.Stderr = os.Stdout, os.Stderr
	check(command.Run())
	if written != "" {
		check(os.WriteFile(kept, must(os.ReadFile(written)), 0o644))
	}
}

func printHeaders(args []string) {
	out := must(os.MkdirTemp("", "headers"))
	defer os.RemoveAll(out)
	headers(out, args)
	for _, entry := range must(os.ReadDir(out)) {
		must(os.Stdout.Write(must(os.ReadFile(filepath.Join(out, entry.Name())))))
	}
}

type layout struct {
	Line    int     `json:"line"`
	Size    int64   `json:"size"`
	Align   int64   `json:"align"`
	Offsets []int64 `json:"offsets"`
}

func layouts(arch, path string) []layout {
	files := token.NewFileSet()
	file := must(parser.ParseFile(files, path, nil, 0))
	sizes := types.SizesFor("gc", arch)
	info := types.Info{Types: map[ast.Expr]types.TypeAndValue{}}
	must((&types.Config{Sizes: sizes, Importer: importer.Default()}).Check("main", files, []*ast.File{file}, &info))
	var found []layout
	add := func(node ast.Expr) {
		if t, ok := info.TypeOf(node).Underlying().(*types.Struct); ok {
			fields := make([]*types.Var, t.NumFields())
			for i := range fields {
				fields[i] = t.Field(i)
			}
			offsets := append([]int64{}, sizes.Offsetsof(fields)...)
			found = append(found, layout{files.Position(node.Pos()).Line, sizes.Sizeof(t), sizes.Alignof(t), offsets})
		}
	}
	ast.Inspect(file, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.TypeSpec:
			if _, spelled := node.Type.(*ast.StructType); node.TypeParams == nil && (!spelled || node.Type.(*ast.StructType).Fields.NumFields() == 0) {
				add(node.Type)
			}
			return node.TypeParams == nil
		case *ast.StructType:
			if node.Fields.NumFields() > 0 {
				add(node)
			}
		}
		return true
	})
	return found
}

// outline gives each declaration's keyword, names and end, in bytes; nil for a file that does not parse.
func outline(path string) [][]any {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, path, nil, parser.SkipObjectResolution)
	if err != nil {
		return nil
	}
	entries := [][]any{}
	add := func(keyword string, node ast.Node, names ...*ast.Ident) {
		var list []string
		for _, name := range names {
			list = append(list, name.Name)
		}
		entries = append(entries, []any{keyword, strings.Join(list, ","), files.File(file.Pos()).Offset(node.End())})
	}
	for _, spec := range file.Imports {
		entries = append(entries, []any{"import", spec.Path.Value[1 : len(spec.Path.Value)-1], 0})
	}
	for _, declaration := range file.Decls {
		switch declaration := declaration.(type) {
		case *ast.FuncDecl:
			add("func", declaration, declaration.Name)
		case *ast.GenDecl:
			for _, spec := range declaration.Specs {
				switch spec := spec.(type) {
				case *ast.TypeSpec:
					add("type", spec, spec.Name)
				case *ast.ValueSpec:
					add(declaration.Tok.String(), spec, spec.Names...)
				}
			}
		}
	}
	return entries
}

func pack(dir, prefix, target string) {
	archive := zip.NewWriter(must(os.Create(target)))
	check(fs.WalkDir(os.DirFS(dir), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			_, err = must(archive.Create(prefix + "/" + path)).Write(must(os.ReadFile(filepath.Join(dir, path))))
		}
		return err
	}))
	check(archive.Close())
}

func main() {
	output := json.NewEncoder(os.Stdout)
	switch args := os.Args[2:]; os.Args[1] {
	case "headers":
		headers(args[0], args[1:])
	case "print-headers":
		printHeaders(args)
	case "types":
		check(output.Encode(layouts(args[0], args[1])))
	case "outline":
		for _, path := range args {
			check(output.Encode(outline(path)))
		}
	case "zip":
		pack(args[0], args[1], args[2])
	}
}
