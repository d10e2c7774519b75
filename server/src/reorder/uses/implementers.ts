// A value of an interface with methods is not traced: that would lead through most of a program.
// It is taken to be any carrier that has those methods.
import { dirname } from 'node:path';
import type { Declaration, SourceFile } from '../../syntax/source-file';
import { pointerTo, type Type } from '../../types/type';

import type { SearchState } from './search-state';

const INTERFACE = /\binterface\s*\{(\s*[^\s}](?:[^{}]|\{\})*)/g;
const METHOD = /(?:^|[;\n])\s*([\p{L}\p{N}_]+)\(/gu;

export class Implementers {
  private readonly methodSets = new Map<Declaration, ReadonlySet<string>>();
  /** The interfaces in the search, by their first method. */
  private readonly interfaces = new Map<string, { file: SourceFile; offset: number; methods: string[] }[]>();

  constructor(private readonly state: SearchState) {}

  listInterfaces(file: SourceFile): void {
    for (const { 1: body = '', index: offset } of file.text.matchAll(INTERFACE)) {
      const methods = Array.from(body.matchAll(METHOD), ([, name = '']) => name);
      const [first] = methods;
      if (first && !this.interfaces.get(first)?.push({ file, offset, methods }))
        this.interfaces.set(first, [{ file, offset, methods }]);
    }
  }

  /** Makes carriers of the interfaces that a carrier implements. */
  onNewCarrier(carrier: Declaration): void {
    if (/^\S+\s+interface\b/.test(carrier.text)) return;
    for (const { file, offset, methods } of [...this.methodsOf(carrier)].flatMap(
      (name) => this.interfaces.get(name) ?? [],
    )) {
      const declaration = this.mayBe(carrier, methods, file, file) ? file.declarationAt(offset) : undefined;
      if (declaration?.entry.keyword === 'type') this.state.carriers.addType(declaration);
    }
  }

  /** What a value of an interface may hold. `home` declares the interface, and `user` has the value. */
  of(methods: readonly string[], home: SourceFile | undefined, user: SourceFile): Type[] {
    return [...this.state.carriers.types]
      .filter((carrier) => this.mayBe(carrier, methods, home, user))
      .flatMap((carrier) => this.typeOf(carrier) ?? [])
      .filter((type) => this.state.sizerFor(user).resolver.underlying(type).kind !== 'interface')
      .map((type) =>
        type.kind === 'named' && this.needsPointer(type.env.declaration, methods) ? pointerTo(type) : type,
      );
  }

  /** Everything implements the standard library's interfaces, so for those only the types close by count. */
  private mayBe(
    carrier: Declaration,
    methods: readonly string[],
    home: SourceFile | undefined,
    user: SourceFile,
  ): boolean {
    const methodSet = this.methodsOf(carrier);
    if (!methods.every((name) => methodSet.has(name))) return false;
    const isCommon = !home || this.state.sizerFor(home).resolver.loader.packageOf(home).isStandard;
    return (
      !isCommon || [home, user].some((file) => file && dirname(file.path) === dirname(carrier.file.path))
    );
  }

  private needsPointer({ file, entry }: Declaration, methods: readonly string[]): boolean {
    const owner = this.state.sizerFor(file).resolver.loader.packageOf(file);
    return methods.some((name) =>
      owner.lookUp(`${entry.names[0]}.${name}`, file).some(({ text }) => /^\([^)]*\*/.test(text)),
    );
  }

  private typeOf(declaration: Declaration): Type | undefined {
    const [binding] = declaration.parsed.bindings;
    return binding?.kind === 'type'
      ? this.state.sizerFor(declaration.file).resolver.instantiate(binding, declaration)
      : undefined;
  }

  private methodsOf(carrier: Declaration): ReadonlySet<string> {
    let methods = this.methodSets.get(carrier);
    if (!methods) {
      const type = this.typeOf(carrier);
      methods = new Set(type ? this.state.sizerFor(carrier.file).expressions.members.methodNames(type) : []);
      this.methodSets.set(carrier, methods);
    }
    return methods;
  }
}
