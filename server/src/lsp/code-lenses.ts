import type { CodeLens, CodeLensParams } from 'vscode-languageserver';
import { ANALYZE_STRUCT_COMMAND, type Range } from '../protocol';
import { shorten, sizeSummary } from '../render/phrases';
import { fieldAnnotations } from './field-annotations';
import type { Session } from './session';

const LONGEST_TITLE = 120;

export async function codeLenses(
  session: Session,
  { textDocument: { uri } }: CodeLensParams,
): Promise<CodeLens[]> {
  const { path, settings, analysis } = await session.scopeOf(uri);
  const { showPadding } = settings;
  const lens = (range: Range, text: string, id: string): CodeLens => {
    // In a lens, `$(name)` would be drawn as an icon.
    const title = shorten(text, LONGEST_TITLE).replaceAll('$(', '$\u200b(');
    return {
      range,
      command: session.abilities.panel
        ? { title, command: ANALYZE_STRUCT_COMMAND, arguments: [uri, id] }
        : { title, command: '' },
    };
  };
  const hasFieldLenses = settings.showInlineAnnotations && settings.inlineAnnotationStyle === 'codeLens';
  return analysis()
    .annotations(path)
    .flatMap((struct) => [
      ...(settings.showStructLens
        ? [lens(struct.place.range, sizeSummary(struct, { showPadding }), struct.id)]
        : []),
      ...(hasFieldLenses ? fieldAnnotations(struct, showPadding) : []).map(({ position, label, id }) =>
        lens({ start: position, end: position }, label, id),
      ),
    ]);
}
