/** The files of a package whose index does not fit into `TOO_LITTLE_MEMORY`. */
export function crowdedFiles(name) {
  const declarations = (file) =>
    Array.from({ length: 1500 }, (_, index) => `T${file}_${index}`).map(
      (type) => `type ${type} struct{ v any }\n\nfunc Use${type}(v any) any { return &${type}{v: v} }\n`,
    );
  return Object.fromEntries(
    Array.from({ length: 5 }, (_, file) => [
      `crowd${file}.go`,
      `package ${name}\n\n${declarations(file).join('\n')}`,
    ]),
  );
}

export const TOO_LITTLE_MEMORY = { GOSTRUCT_INDEX_MB: '24' };
export const OUT_OF_MEMORY =
  'the index ran out of memory at 24 MB; allow it more with the environment variable GOSTRUCT_INDEX_MB';
