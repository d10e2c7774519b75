package main

import (
	"go/ast"
	"go/build"
	"go/parser"
	"go/token"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
)

// What a function must call to see the order of a value's fields.
var observer = regexp.MustCompile(`^(fmt|log|json|xml|gob|binary|asn1|template)\.[A-Z]|\.(Field\w*|Offset)$`)

// For each function and method of a package, the observers that it gets to within the package. Calls go by name.
func observersReached(path string) map[string][]string {
	pkg, err := build.Import(path, "", 0)
	check(err)
	calls := map[string][]string{}
	for _, name := range pkg.GoFiles {
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(pkg.Dir, name), nil, parser.SkipObjectResolution)
		check(err)
		for _, declaration := range file.Decls {
			if function, ok := declaration.(*ast.FuncDecl); ok {
				name := nameOf(function)
				calls[name] = append(calls[name], callsIn(function)...)
				if function.Recv != nil {
					calls["."+function.Name.Name] = append(calls["."+function.Name.Name], name)
				}
			}
		}
	}
	reached := map[string][]string{}
	for start := range calls {
		if !token.IsExported(start) {
			continue
		}
		found, seen := map[string]bool{}, map[string]bool{}
		for queue := slices.Clone(calls[start]); len(queue) > 0; queue = queue[1:] {
			if name := queue[0]; observer.MatchString(name) {
				found[name] = true
			} else if !seen[name] {
				seen[name] = true
				queue = append(queue, calls[name]...)
			}
		}
		if len(found) > 0 {
			reached[start] = slices.Sorted(maps.Keys(found))
		}
	}
	return reached
}

func nameOf(function *ast.FuncDecl) (name string) {
	if function.Recv != nil {
		ast.Inspect(function.Recv.List[0].Type, func(node ast.Node) bool {
			if receiver, ok := node.(*ast.Ident); ok && name == "" {
				name = receiver.Name + "."
			}
			return true
		})
	}
	return name + function.Name.Name
}

// As `f`, `.method` and `qualifier.F`.
func callsIn(function *ast.FuncDecl) (names []string) {
	ast.Inspect(function, func(node ast.Node) bool {
		if call, ok := node.(*ast.CallExpr); ok {
			switch callee := call.Fun.(type) {
			case *ast.Ident:
				names = append(names, callee.Name)
			case *ast.SelectorExpr:
				names = append(names, "."+callee.Sel.Name)
				if qualifier, ok := callee.X.(*ast.Ident); ok && observer.MatchString(qualifier.Name+".F") {
					names = append(names, qualifier.Name+"."+callee.Sel.Name)
				}
			}
		}
		return true
	})
	return names
}
