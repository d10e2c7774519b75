// The parts from which the patterns for comments are made.

export const MEMBERS = '(?:fields?|members?)';
export const WORDS = (most: number): string => `(?:[\\w'-]+ ){0,${most}}`;

/** Any of some phrases, as whole words and in any case. */
export function anyOf(...phrases: string[]): RegExp {
  return new RegExp(`\\b(?:${phrases.join('|')})\\b`, 'i');
}
