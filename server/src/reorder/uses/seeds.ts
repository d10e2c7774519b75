// Where reading starts: the declarations whose text suggests an exposure. A false alarm costs only time.
import { dirname } from 'node:path';
import { likelyName } from '../../packages/loader';
import { isStandardPath } from '../../packages/modules';
import { lineEnd, lineStart, type Span } from '../../syntax/scanner';
import type { Declaration, SourceFile } from '../../syntax/source-file';
import {
  ATOMIC,
  type CallRule,
  exposureOfInterfaceMethod,
  knownPackage,
  TAGS_WORTH_READING,
  UNSAFE,
} from './exposures';
import { bracketsAfter, isOnTestHandle, mayCarry } from './may-carry';
import type { SearchState } from './search-state';

const UNSAFE_RULES: readonly CallRule[] = [
  { names: /^(Pointer|Sizeof|Offsetof|Slice|String)$/, exposure: UNSAFE },
];
const SELECTED = /\.\s*([A-Z]\w*)/g;
const UNQUALIFIED = /\b([A-Z]\w*)/g;
const DECLARED_EXPOSURES = new RegExp(`HostLayout|${TAGS_WORTH_READING.source}`, 'g');
/** The rules that name methods as well as functions. */
const METHOD_NAME = /^((En|De)code\w*|Execute\w*|Call|With\w*|Any|Interface)$/;
const TAKES_ANY_VALUE = /\bany\b|interface\s*\{|reflect\.|Pointer|\w\[\w+[ ,\]]/;

function rulesOf(importPath: string): readonly CallRule[] {
  return importPath === 'unsafe' ? UNSAFE_RULES : (knownPackage(importPath)?.calls ?? []);
}

/** What one folder's imports make of a name. */
interface Suspicion {
  /** As a function of an imported package. */
  rules: CallRule[];
  isMethod: boolean;
}

export class Seeds {
  private readonly folders = new Map<
    string,
    { rules: Set<CallRule>; names: Map<string, Suspicion | null> }
  >();
  private readonly opaque = new Map<SourceFile, string[]>();

  constructor(private readonly state: SearchState) {
    for (const file of state.files) {
      const folder = this.folders.get(dirname(file.path)) ?? {
        rules: new Set<CallRule>(),
        names: new Map<string, Suspicion | null>(),
      };
      for (const { path } of file.header.imports) for (const rule of rulesOf(path)) folder.rules.add(rule);
      this.folders.set(dirname(file.path), folder);
    }
  }

  plant(file: SourceFile): void {
    const { text, header } = file;
    const role = this.state.roleOf(file);
    const readAt = (offset: number): void => this.state.toRead.add(file.declarationAt(offset));
    if (role === 'bystander') {
      for (const { index } of text.matchAll(/[a-z](Int|Uint)64\(/g)) readAt(index);
      return;
    }
    const rulesByQualifier = new Map(
      header.imports.map(({ name, path }) => [name ?? likelyName(path), rulesOf(path)]),
    );
    const folder = dirname(file.path);
    for (const { 0: written, 1: name = '', index } of text.matchAll(
      rulesByQualifier.has('.') ? UNQUALIFIED : SELECTED,
    )) {
      const suspicion = this.suspicionOf(name, folder);
      if (!suspicion) continue;
      const offset = index + written.length - name.length;
      const declaration = file.declarationAt(offset);
      if (!declaration || this.state.toRead.has(declaration)) continue;
      const qualifier = /(\w*)\.\s*$/.exec(text.slice(Math.max(0, offset - 40), offset))?.[1] ?? '.';
      const rule = suspicion.rules.find((candidate) => rulesByQualifier.get(qualifier)?.includes(candidate));
      const isWorthIt = rule
        ? this.callMatters(rule, declaration, offset)
        : suspicion.isMethod && this.methodMatters(suspicion, declaration, offset);
      const isForeignWork =
        role === 'dependency' &&
        rule?.exposure !== ATOMIC &&
        !TAKES_ANY_VALUE.test(text.slice(declaration.entry.start, declaration.entry.bodyStart));
      if (isWorthIt && !isForeignWork) this.state.toRead.add(declaration);
    }
    if (role === 'dependency') return;
    for (const { index } of text.matchAll(DECLARED_EXPOSURES)) {
      const declaration = file.declarationAt(index);
      if (declaration && (declaration.entry.keyword !== 'type' || this.state.carriers.types.has(declaration)))
        this.state.toRead.add(declaration);
    }
    for (const name of this.opaqueImports(file))
      for (const { index } of text.matchAll(new RegExp(`\\b${name}\\.`, 'g'))) readAt(index);
  }

  /** Whether a call by this name can expose anything. Most cannot, and are then not resolved. */
  suspects(name: string, file: SourceFile): boolean {
    return this.suspicionOf(name, dirname(file.path)) !== null || this.opaqueImports(file).length > 0;
  }

  /** Prints and casts are many, so their operands must look like carriers. Any other call is read. */
  private callMatters({ exposure }: CallRule, declaration: Declaration, offset: number): boolean {
    if (exposure.reach !== 'printed' && exposure !== UNSAFE) return true;
    const operands = bracketsAfter(declaration, offset);
    if (!operands) return exposure !== UNSAFE;
    // In `&s.field`, it is `s` that is laid bare.
    return mayCarry(declaration, operands, this.state.carriers, {
      wholeChains: exposure === UNSAFE,
      subjectsOnly: exposure === UNSAFE,
    });
  }

  private methodMatters({ rules }: Suspicion, declaration: Declaration, offset: number): boolean {
    const { text } = declaration.file;
    if (rules.some(({ onReceiver }) => onReceiver))
      return mayCarry(declaration, lineAround(text, offset), this.state.carriers, { wholeChains: true });
    if (isOnTestHandle(declaration.file, offset)) return false;
    const operands = bracketsAfter(declaration, offset);
    return operands !== undefined && mayCarry(declaration, operands, this.state.carriers);
  }

  /** The names of C, and of the packages that cannot be read. */
  private opaqueImports(file: SourceFile): string[] {
    let names = this.opaque.get(file);
    if (!names) {
      const isMissing = (path: string): boolean =>
        'missing' in this.state.sizerFor(file).resolver.loader.importPackage(path, file);
      const isOpaque = (path: string): boolean =>
        path === 'C' || (!isStandardPath(path) && !knownPackage(path) && isMissing(path));
      names = file.header.imports.flatMap(({ path, name }) =>
        name !== '.' && isOpaque(path) ? [name ?? likelyName(path)] : [],
      );
      this.opaque.set(file, names);
    }
    return names;
  }

  private suspicionOf(name: string, folderPath: string): Suspicion | null {
    const folder = this.folders.get(folderPath);
    let suspicion = folder?.names.get(name);
    if (suspicion === undefined) {
      const rules = [...(folder?.rules ?? [])].filter(({ names }) => names.test(name));
      const isMethod =
        exposureOfInterfaceMethod(name) !== undefined ||
        rules.some(({ onReceiver }) => onReceiver ?? METHOD_NAME.test(name));
      suspicion = rules.length > 0 || isMethod ? { rules, isMethod } : null;
      folder?.names.set(name, suspicion);
    }
    return suspicion;
  }
}

function lineAround(text: string, offset: number): Span {
  return { start: lineStart(text, offset), end: lineEnd(text, offset) };
}
