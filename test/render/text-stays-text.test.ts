import assert from 'node:assert/strict';
import { hoverText } from '../../server/src/render/hover-text';
import { renderReport } from '../../server/src/render/report';
import { analyse } from '../support/engine';

describe("users' text stays text", () => {
  const source =
    'package p\ntype _T_ struct {\n\ta struct{ x int "```\x1b[2J" }\n\tb struct{ y int `<img src=x>|[l](http://x)$(zap)` }\n}';

  async function rendered(format, path = 'a.go') {
    const { structs } = await analyse(source);
    return renderReport(format, [{ ...structs._T_, place: { ...structs._T_.place, path } }], {
      target: { os: 'linux', arch: 'amd64' },
      base: '',
    });
  }

  it('in Markdown', async () => {
    const text = await rendered('markdown', '*a*\n# b.go');
    assert.ok(
      text.includes('| b | struct{ y int \\`\\<img src=x\\>\\|\\[l\\](http\\://x)\\$(zap)\\` } |'),
      text,
    );
    assert.ok(text.includes('.\\_T\\_\n\n- \\*a\\*\\\\u000a\\# b.go:2\n'), text);
  });

  it('in CSV, where a cell must not be a formula', async () => {
    for (const start of ['=', '+', '-', '@', '\t'])
      assert.ok((await rendered('csv', `${start}SUM(1).go`)).includes(`,'${start}SUM(1).go,`));
    assert.ok((await rendered('csv', 'a,"b".go')).includes(',"a,""b"".go",'));
  });

  it('on a terminal', async () => {
    const text = await rendered('text');
    assert.ok(!text.includes('\x1b') && text.includes('\\u001b[2J'));
  });

  it('in a hover, whose fence no tag can close', async () => {
    const { analysis, path } = await analyse(source);
    const text = hoverText(analysis.hover(path, { line: 1, character: 6 }), undefined, { asMarkdown: true });
    assert.match(text, /^\*\*\\_T\\_\*\*[^`]*\n\n````gostruct-layout\n[^]*\n````$/);
  });
});
