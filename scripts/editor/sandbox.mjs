import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { FIRST_SETTINGS } from './code-server.mjs';
import { examples } from './paths.mjs';

const QUIET_SETTINGS = {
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

/** A temporary editor profile, and copies of examples/, for a run that may change both. */
export function createSandbox() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'gostruct-')));
  const profile = join(folder, 'profile');
  const user = join(profile, 'data', 'User');
  const sandbox = {
    folder,
    profile,
    writeSettings(settings = {}) {
      writeFileSync(
        join(user, 'settings.json'),
        JSON.stringify({ ...FIRST_SETTINGS, ...QUIET_SETTINGS, ...settings }),
      );
    },
    /** @param {string} name */
    copyExamples(name) {
      cpSync(examples, join(folder, name), { recursive: true });
      return join(folder, name);
    },
    remove: () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }),
  };
  mkdirSync(user, { recursive: true });
  sandbox.writeSettings();
  return sandbox;
}
