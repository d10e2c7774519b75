/**
 * The JSON schema of .gostruct.json: the settings that the manifest tags as deciding findings.
 * @param {Record<string, { type: string, description: string, default: unknown, tags?: string[], enum?: string[], items?: object, minimum?: number }>} settings
 */
export function projectSchema(settings) {
  const properties = Object.entries(settings)
    .filter(([, { tags }]) => tags?.includes('findings'))
    .map(([key, setting]) => {
      const { type, items, minimum } = setting;
      const description = setting.description.replace('the workspace folder', "this file's folder");
      return [
        key.split('.')[1],
        { type, enum: setting.enum, items, minimum, default: setting.default, description },
      ];
    });
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'Go Struct Analyzer project settings',
    type: 'object',
    allowComments: true,
    allowTrailingCommas: true,
    properties: { $schema: { type: 'string' }, ...Object.fromEntries(properties) },
    additionalProperties: false,
  };
}
