import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { examples } from './paths.mjs';

const QUIET_SETTINGS = {
  'workbench.startupEditor': 'none',
  'workbench.tips.enabled': false,
  'workbench.editor.empty.hint': 'hidden',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
  'workbench.reduceMotion': 'on',
  'workbench.colorTheme': 'Default Dark Modern',
  'chat.disableAIFeatures': true,
  'chat.commandCenter.enabled': false,
  'editor.minimap.enabled': false,
  'editor.cursorBlinking': 'solid',
  'editor.stickyScroll.enabled': false,
  'extensions.ignoreRecommendations': true,
  'files.autoSave': 'off',
  'files.hotExit': 'off',
  'files.refactoring.autoSave': false,
  'git.enabled': false,
  'goStructAnalyzer.os': 'linux',
};

/** A temporary copy of examples/ and an editor profile, for a run that may change both. */
export function createSandbox() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'gostruct-')));
  const workspace = join(folder, 'shop');
  const profile = join(folder, 'profile');
  const user = join(profile, 'data', 'User');
  const writeSettings = (settings = {}) =>
    writeFileSync(join(user, 'settings.json'), JSON.stringify({ ...QUIET_SETTINGS, ...settings }));
  cpSync(examples, workspace, { recursive: true });
  mkdirSync(user, { recursive: true });
  writeSettings();
  const remove = () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  return { folder, workspace, profile, writeSettings, remove };
}
