import { URI } from 'vscode-uri';
import { withCapitalDrive } from '../drive-letter';

/** The engine's name for a document: its path, or for one with no file, its URI. */
export function pathOf(uri: string): string {
  const parsed = URI.parse(uri);
  if (parsed.scheme !== 'file') return uri;
  return withCapitalDrive(parsed.fsPath);
}

export function uriOf(path: string): string {
  return /^[a-z][\w+.-]+:/i.test(path) ? path : URI.file(path).toString();
}

export function isUri(value: unknown): boolean {
  try {
    return typeof value === 'string' && URI.parse(value, true).scheme !== '';
  } catch {
    return false;
  }
}
