// The shapes that the parameters of each request must have.
import { Position, Range } from 'vscode-languageserver';
import { type Requests, STEP_KINDS } from '../protocol';
import { ASK_AND_EDIT_COMMAND } from './action-edits';
import { isUri } from './uris';

type Check = (value: unknown) => boolean;

const isString: Check = (value) => typeof value === 'string';
const isNumber: Check = (value) => typeof value === 'number';
const oneOf =
  (...choices: unknown[]): Check =>
  (value) =>
    choices.includes(value);
const either =
  (...checks: Check[]): Check =>
  (value) =>
    checks.some((check) => check(value));
const optional = (check: Check): Check => either(oneOf(undefined, null), check);
const listOf =
  (check: Check): Check =>
  (value) =>
    Array.isArray(value) && value.every(check);
const shape =
  (fields: Readonly<Record<string, Check>>): Check =>
  (value) =>
    typeof value === 'object' &&
    value !== null &&
    !Array.isArray(value) &&
    Object.entries(fields).every(([name, check]) => check(Reflect.get(value, name)));

const position: Check = Position.is;
const range: Check = Range.is;
const textDocument = shape({ uri: isUri });
const struct = shape({
  uri: isUri,
  id: isString,
  arch: optional(isString),
  instance: optional(isString),
  ticked: optional(listOf(isString)),
});
const editRequest = either(
  shape({
    kind: oneOf('reorder'),
    struct,
    goal: oneOf('smallest', 'tightest', 'sorted', 'aligned'),
    verdict: oneOf('safe', 'visible', 'unsure', 'pinned'),
    version: either(oneOf(null), isNumber),
  }),
  shape({ kind: oneOf('ignore', 'budget'), struct }),
  shape({ kind: oneOf('step'), struct, step: shape({ kind: oneOf(...STEP_KINDS), id: isString }) }),
  shape({ kind: oneOf('fixFile'), uri: isUri }),
  shape({ kind: oneOf('fixWorkspace'), structs: optional(listOf(struct)) }),
);

const OWN: Readonly<Record<keyof Requests, Check>> = {
  'goStructAnalyzer/structs': textDocument,
  'goStructAnalyzer/target': textDocument,
  'goStructAnalyzer/layout': either(struct, shape({ uri: isUri, position, id: oneOf(undefined) })),
  'goStructAnalyzer/steps': struct,
  'goStructAnalyzer/edit': editRequest,
  'goStructAnalyzer/workspace': shape({}),
  'goStructAnalyzer/heapOwners': shape({}),
  'goStructAnalyzer/export': shape({ format: oneOf('markdown', 'json', 'csv'), struct: optional(struct) }),
  'goStructAnalyzer/heapProfile': shape({ uri: either(oneOf(null), isUri) }),
};

const CHECKS = new Map(
  Object.entries({
    ...OWN,
    initialize: shape({
      capabilities: shape({}),
      rootUri: optional(either(oneOf(''), isUri)),
      workspaceFolders: optional(listOf(textDocument)),
    }),
    'textDocument/hover': shape({ textDocument, position }),
    'textDocument/codeLens': shape({ textDocument }),
    'textDocument/inlayHint': shape({ textDocument, range }),
    'textDocument/codeAction': shape({
      textDocument,
      range,
      context: shape({ only: optional(listOf(isString)) }),
    }),
    'codeAction/resolve': shape({ title: isString, data: optional(editRequest) }),
    'workspace/executeCommand': shape({
      command: oneOf(ASK_AND_EDIT_COMMAND),
      arguments: (given) => Array.isArray(given) && editRequest(given[0]),
    }),
  }),
);

export function hasValidParams(method: string, params: unknown): boolean {
  return CHECKS.get(method)?.(params) ?? true;
}
