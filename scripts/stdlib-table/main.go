// Writes into the given folder the table that stands in for the standard library of this Go release where that is
// not installed: for each port, the exported declarations without bodies or comments, and the unexported types that
// those need. server/src/packages/stdlib-table.ts reads it.
package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"go/ast"
	"go/constant"
	"go/parser"
	"go/token"
	"go/types"
	"go/version"
	"log"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

type group struct {
	Ports        []int    `json:"ports"`
	Declarations []string `json:"declarations"`
}

type tablePackage struct {
	Name   string  `json:"name"`
	Groups []group `json:"groups"`
}

const commonPort = "linux/amd64"

var (
	fileSet = token.NewFileSet()
	parsed  = map[string]*ast.File{}
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func goCommand(port, experiment string, args ...string) []byte {
	goos, goarch, _ := strings.Cut(port, "/")
	command := exec.Command("go", args...)
	command.Env = append(os.Environ(), "GOOS="+goos, "GOARCH="+goarch, "CGO_ENABLED=0", "GOEXPERIMENT="+experiment, "GOFLAGS=")
	command.Stderr = os.Stderr
	output, err := command.Output()
	check(err)
	return output
}

type importer func(path string) *types.Package

func (find importer) Import(path string) (*types.Package, error) { return find(path), nil }

// load type-checks the standard library for a port. go list names a package after all that it imports.
func load(port, experiment string) map[string]*types.Package {
	loaded := map[string]*types.Package{"unsafe": types.Unsafe}
	_, arch, _ := strings.Cut(port, "/")
	decoder := json.NewDecoder(bytes.NewReader(goCommand(port, experiment, "list", "-e", "-deps", "-json=ImportPath,Dir,GoFiles,ImportMap", "std")))
	for decoder.More() {
		var listed struct {
			ImportPath, Dir string
			GoFiles         []string
			ImportMap       map[string]string
		}
		check(decoder.Decode(&listed))
		if listed.ImportPath == "unsafe" || len(listed.GoFiles) == 0 {
			continue
		}
		var files []*ast.File
		for _, name := range listed.GoFiles {
			path := filepath.Join(listed.Dir, name)
			if parsed[path] == nil {
				file, err := parser.ParseFile(fileSet, path, nil, parser.SkipObjectResolution)
				check(err)
				parsed[path] = file
			}
			files = append(files, parsed[path])
		}
		config := types.Config{IgnoreFuncBodies: true, Sizes: types.SizesFor("gc", arch), Importer: importer(func(path string) *types.Package {
			if mapped, ok := listed.ImportMap[path]; ok {
				path = mapped
			}
			return loaded[path]
		})}
		pkg, err := config.Check(listed.ImportPath, fileSet, files, nil)
		check(err)
		loaded[listed.ImportPath] = pkg
	}
	return loaded
}

// describer collects the declarations of one port.
type describer map[types.Object]string

func (d describer) declare(object types.Object) {
	if _, done := d[object]; done || object.Pkg() == nil || object.Pkg() == types.Unsafe {
		return
	}
	d[object] = ""
	home := object.Pkg()
	if value, ok := object.(*types.Const); ok {
		d[object] = "const " + object.Name() + d.constant(value)
		return
	}
	if _, ok := object.(*types.Var); ok {
		d[object] = "var " + object.Name() + " " + d.spell(object.Type(), home)
		return
	}
	switch t := object.Type().(type) {
	case *types.Signature:
		receiver := ""
		if t.Recv() != nil {
			receiver = "(" + d.spell(t.Recv().Type(), home) + ") "
		}
		d[object] = "func " + receiver + object.Name() + strings.TrimPrefix(d.spell(t, home), "func")
	case *types.Alias:
		d[object] = "type " + object.Name() + parameters(t.TypeParams()) + " = " + d.spell(t.Rhs(), home)
	case *types.Named:
		d[object] = "type " + object.Name() + parameters(t.TypeParams()) + " " + d.spell(t.Underlying(), home)
		for method := range t.Methods() {
			if method.Exported() {
				d.declare(method)
			}
		}
	}
}

func parameters(list *types.TypeParamList) string {
	if list.Len() == 0 {
		return ""
	}
	var names []string
	for parameter := range list.TypeParams() {
		names = append(names, parameter.Obj().Name())
	}
	return "[" + strings.Join(names, ", ") + " any]"
}

func (d describer) constant(value *types.Const) string {
	text := value.Val().ExactString()
	basic, _ := value.Type().(*types.Basic)
	if value.Val().Kind() == constant.Float && !strings.Contains(text, "p") {
		text = "1.0*" + text
	}
	if basic != nil && basic.Kind() == types.UntypedRune {
		text = `'\x00'+` + text
	}
	if basic != nil && basic.Info()&types.IsUntyped != 0 {
		return " = " + text
	}
	return " " + d.spell(value.Type(), value.Pkg()) + " = " + text
}

// spell writes a type, and declares the named types whose sizes it needs.
func (d describer) spell(t types.Type, home *types.Package) string {
	switch t := t.(type) {
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), d.spell(t.Elem(), home))
	case *types.Struct:
		var fields []string
		for field := range t.Fields() {
			text := d.spell(field.Type(), home)
			if !field.Embedded() {
				text = field.Name() + " " + text
			}
			fields = append(fields, text)
		}
		return "struct{" + strings.Join(fields, "; ") + "}"
	case interface {
		Obj() *types.TypeName
		TypeArgs() *types.TypeList
	}:
		d.declare(t.Obj())
		for argument := range t.TypeArgs().Types() {
			d.spell(argument, home)
		}
	}
	return types.TypeString(t, func(other *types.Package) string {
		if other == home {
			return ""
		}
		return "ǂ" + strings.NewReplacer("/", "ǀ", ".", "ǃ").Replace(other.Path())
	})
}

// describe gives the declarations of one build, and notes the names of its public packages.
func describe(port, experiment string, names map[string]string) describer {
	d := describer{}
	for path, pkg := range load(port, experiment) {
		if parts := strings.Split(path, "/"); slices.Contains(parts, "internal") || parts[0] == "vendor" || pkg == types.Unsafe {
			continue
		}
		names[path] = pkg.Name()
		for _, name := range pkg.Scope().Names() {
			if token.IsExported(name) {
				d.declare(pkg.Scope().Lookup(name))
			}
		}
	}
	return d
}

// sizingDeclarations gives the types and constants of a build, each as its package's path and its text.
func sizingDeclarations(experiment string) map[[2]string]bool {
	found := map[[2]string]bool{}
	for object, text := range describe(commonPort, experiment, map[string]string{}) {
		if strings.HasPrefix(text, "type ") || strings.HasPrefix(text, "const ") {
			found[[2]string{object.Pkg().Path(), text}] = true
		}
	}
	return found
}

// changedByExperiments gives, by package, the experiments that alter its types or constants when they are switched.
func changedByExperiments(enabled []string) map[string][]string {
	root := strings.TrimSpace(string(goCommand("/", "", "env", "GOROOT")))
	files, err := filepath.Glob(filepath.Join(root, "src", "internal", "goexperiment", "exp_*_on.go"))
	check(err)
	usual := sizingDeclarations("")
	changed := map[string][]string{}
	for _, file := range files {
		name := strings.Split(filepath.Base(file), "_")[1]
		setting := name
		if slices.Contains(enabled, name) {
			setting = "no" + name
		}
		log.Print(setting)
		switched := sizingDeclarations(setting)
		for declaration := range usual {
			if path := declaration[0]; !switched[declaration] && !slices.Contains(changed[path], name) {
				changed[path] = append(changed[path], name)
			}
		}
	}
	return changed
}

func main() {
	ports := strings.Fields(string(goCommand("/", "", "tool", "dist", "list")))
	names := map[string]string{}
	portsOf := map[string]map[string][]int{}
	for index, port := range ports {
		log.Print(port)
		for object, text := range describe(port, "", names) {
			path := object.Pkg().Path()
			names[path] = object.Pkg().Name()
			if portsOf[path] == nil {
				portsOf[path] = map[string][]int{}
			}
			portsOf[path][text] = append(portsOf[path][text], index)
		}
	}

	packages := map[string]tablePackage{}
	for path, name := range names {
		groups := []group{}
		for _, text := range slices.Sorted(maps.Keys(portsOf[path])) {
			shared := portsOf[path][text]
			at := slices.IndexFunc(groups, func(g group) bool { return slices.Equal(g.Ports, shared) })
			if at < 0 {
				at, groups = len(groups), append(groups, group{Ports: shared})
			}
			groups[at].Declarations = append(groups[at].Declarations, text)
		}
		packages[path] = tablePackage{name, groups}
	}
	var experiments []string
	for _, tag := range strings.Fields(string(goCommand(commonPort, "", "list", "-f", "{{join context.ToolTags ` `}}", "unsafe"))) {
		if name, ok := strings.CutPrefix(tag, "goexperiment."); ok {
			experiments = append(experiments, name)
		}
	}
	goVersion := strings.TrimSpace(string(goCommand("/", "", "env", "GOVERSION")))
	table, err := json.Marshal(map[string]any{"go": goVersion, "experiments": experiments, "changedBy": changedByExperiments(experiments), "ports": ports, "packages": packages})
	check(err)
	// One group to a line keeps the differences between Go versions readable.
	check(os.WriteFile(filepath.Join(os.Args[1], "stdlib-"+version.Lang(goVersion)+".json"), bytes.ReplaceAll(table, []byte(`{"ports"`), []byte("\n"+`{"ports"`)), 0o644))
}
