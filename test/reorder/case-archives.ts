import assert from 'node:assert/strict';
import { join } from 'node:path';
import { gostruct } from '../support/cli';
import { archivesIn } from '../support/files';

export const cases = archivesIn(join(__dirname, 'cases'));

export function fix(folder, lines, env = {}) {
  const flags = lines('flags').flatMap((line) => line.split(' '));
  const { status, stderr } = gostruct(
    ['fix', ...flags, ...(flags.some((flag) => flag.startsWith('./')) ? [] : ['./...'])],
    { cwd: folder, env, isImported: lines('imported').includes('yes') },
  );
  assert.equal(status, 0, stderr);
}
