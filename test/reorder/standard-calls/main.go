// Writes a program that gives a struct of its own to each function, method and field of the standard library that can
// take one without naming its type. It prints the program and its uses as JSON, with what the source of the packages in
// its arguments does.
package main

import (
	"encoding/json"
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"log"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
)

type use struct {
	Struct, Package, Name string
}

type program struct {
	imports map[string]string
	text    strings.Builder
	uses    []use
	// The names of those that cannot be called from outside their package.
	skipped []string
}

var hidden = regexp.MustCompile(`(^|/)(internal|vendor)(/|$)`)

func main() {
	listing, err := exec.Command("go", "list", "-f", "{{if .GoFiles}}{{.ImportPath}}{{end}}", "std").Output()
	check(err)
	files := token.NewFileSet()
	source := importer.ForCompiler(files, "source", nil)
	p := &program{imports: map[string]string{}}
	reaches := map[string]map[string][]string{}
	for _, path := range strings.Fields(string(listing)) {
		if hidden.MatchString(path) || path == "unsafe" {
			continue
		}
		pkg, err := source.Import(path)
		check(err)
		p.readPackage(pkg)
		if slices.Contains(os.Args[1:], path) {
			reaches[path] = observersReached(path)
		}
	}
	text := "package main\n\n"
	for path, name := range p.imports {
		if strings.Contains(p.text.String(), name+".") {
			text += fmt.Sprintf("import %s %q\n", name, path)
		}
	}
	text += p.text.String() + "\nfunc main() {}\n"
	file, err := parser.ParseFile(files, "main.go", text, 0)
	check(err)
	_, err = (&types.Config{Importer: source}).Check("main", files, []*ast.File{file}, nil)
	check(err)
	check(json.NewEncoder(os.Stdout).Encode(map[string]any{
		"source": text, "uses": p.uses, "skipped": p.skipped, "reaches": reaches,
	}))
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func (p *program) readPackage(pkg *types.Package) {
	for _, name := range pkg.Scope().Names() {
		object := pkg.Scope().Lookup(name)
		if !object.Exported() {
			continue
		}
		qualified := p.qualifier(pkg) + "." + name
		switch typ := object.Type().(type) {
		case *types.Signature:
			if typ.TypeParams() != nil {
				p.instantiate(pkg, name, "_ = "+qualified, typ.TypeParams())
			} else {
				p.call(pkg, name, qualified, typ)
			}
		case *types.Named:
			if _, isType := object.(*types.TypeName); isType && typ.TypeParams() != nil {
				p.instantiate(pkg, name, "var _ *"+qualified, typ.TypeParams())
			} else if isType {
				p.readMembers(pkg, name, qualified, typ)
			}
		}
	}
}

func (p *program) readMembers(pkg *types.Package, name, qualified string, typ *types.Named) {
	value := "(*new(" + qualified + "))"
	methods := typ.Methods()
	if declared, ok := typ.Underlying().(*types.Interface); ok && declared.IsMethodSet() {
		methods = declared.ExplicitMethods()
	}
	for method := range methods {
		if method.Exported() {
			p.call(pkg, name+"."+method.Name(), value+"."+method.Name(), method.Signature())
		}
	}
	if fields, ok := typ.Underlying().(*types.Struct); ok {
		for field := range fields.Fields() {
			if given, embedded := p.carrier(field.Type()); field.Exported() && given != "" {
				p.add(pkg, name+"."+field.Name(), embedded, value+"."+field.Name()+" = "+given)
			}
		}
	}
}

// One call for each parameter that can carry a struct.
func (p *program) call(pkg *types.Package, name, callee string, signature *types.Signature) {
	params := signature.Params()
	typeOf := func(index int) types.Type {
		if signature.Variadic() && index == params.Len()-1 {
			if list, ok := params.At(index).Type().(*types.Slice); ok {
				return list.Elem()
			}
		}
		return params.At(index).Type()
	}
	for chosen := range params.Len() {
		given, embedded := p.carrier(typeOf(chosen))
		if given == "" {
			continue
		}
		args := make([]string, params.Len())
		for index := range args {
			args[index] = "*new(" + p.spell(typeOf(index)) + ")"
		}
		args[chosen] = given
		p.add(pkg, name, embedded, callee+"("+strings.Join(args, ", ")+")")
	}
}

// An expression of the type with the struct `$` in it, and the interface that the struct has to embed for that.
func (p *program) carrier(typ types.Type) (given, embedded string) {
	switch shape := typ.Underlying().(type) {
	case *types.Interface:
		if shape.NumMethods() > 0 {
			embedded = p.spell(typ)
		}
		return "${}", embedded
	case *types.Slice:
		if given, embedded = p.carrier(shape.Elem()); given != "" {
			return p.spell(typ) + "{" + given + "}", embedded
		}
	case *types.Signature:
		var results []string
		var body string
		for result := range shape.Results().Variables() {
			name := fmt.Sprint("r", len(results))
			results = append(results, name+" "+p.spell(result.Type()))
			if body == "" && types.IsInterface(result.Type()) {
				given, embedded = p.carrier(result.Type())
				body = name + " = " + given
			}
		}
		if body != "" {
			head := p.spell(types.NewSignatureType(nil, nil, nil, unnamed(shape.Params()), nil, shape.Variadic()))
			return fmt.Sprintf("%s (%s) { %s; return }", head, strings.Join(results, ", "), body), embedded
		}
	}
	return "", ""
}

func unnamed(params *types.Tuple) *types.Tuple {
	var list []*types.Var
	for param := range params.Variables() {
		list = append(list, types.NewParam(token.NoPos, nil, "_", param.Type()))
	}
	return types.NewTuple(list...)
}

func (p *program) instantiate(pkg *types.Package, name, generic string, params *types.TypeParamList) {
	var args []string
	var embedded string
	for param := range params.TypeParams() {
		constraint := param.Constraint().Underlying().(*types.Interface)
		switch text := constraint.String(); {
		case strings.Contains(text, "~[]"):
			args = append(args, "[]$")
		case strings.Contains(text, "~map["):
			args = append(args, "map[$]$")
		case strings.Contains(text, "~") || strings.Contains(text, "|"):
			return // No struct is a number or a string.
		default:
			if constraint.NumMethods() > 0 {
				embedded = p.spell(param.Constraint())
			}
			args = append(args, "$")
		}
	}
	p.add(pkg, name, embedded, generic+"["+strings.Join(args, ", ")+"]")
}

var unwritable = regexp.MustCompile(`\bhidden\.|\bp\d+_\.[a-z]`)

func (p *program) add(pkg *types.Package, name, embedded, statement string) {
	if unwritable.MatchString(embedded + " " + statement) {
		p.skipped = append(p.skipped, pkg.Path()+"."+name)
		return
	}
	own := fmt.Sprint("t", len(p.uses))
	p.uses = append(p.uses, use{own, pkg.Path(), name})
	if embedded == "" {
		embedded = "any"
	}
	fmt.Fprintf(&p.text, "\ntype i%s = %s\ntype %[1]s struct { A int8; i%[1]s; B int8 }\n", own, embedded)
	fmt.Fprintf(&p.text, "func _() { %s }\n", strings.ReplaceAll(statement, "$", own))
}

func (p *program) spell(typ types.Type) string { return types.TypeString(typ, p.qualifier) }

func (p *program) qualifier(pkg *types.Package) string {
	if hidden.MatchString(pkg.Path()) {
		return "hidden"
	}
	if p.imports[pkg.Path()] == "" {
		p.imports[pkg.Path()] = fmt.Sprintf("p%d_", len(p.imports))
	}
	return p.imports[pkg.Path()]
}
