// Far above real code, and low enough that bad input is refused before it exhausts time, memory or stack.

export const MAX_FILE_BYTES = 64 * 1024 * 1024;

/** Characters in one declaration that has to be parsed. Others are only skipped, at any length. */
export const MAX_DECLARATION_LENGTH = 4 * 1024 * 1024;

/** Brackets within brackets, and types or constants defined through one another. */
export const MAX_NESTING = 300;

/** The parser's recovery from errors has no bound of its own. */
export const MAX_PARSE_MILLISECONDS = 10_000;
