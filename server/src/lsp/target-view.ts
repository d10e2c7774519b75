// The target of a file, and where it comes from.
import { PROJECT_FILE } from '../analysis/settings/project-file';
import { WORKING_PORTS } from '../analysis/results';
import type { Settings } from '../analysis/settings/settings';
import type { TargetView } from '../protocol';
import type { Session } from './session';
import { pathOf } from './uris';

export async function targetView(session: Session, uri: string): Promise<TargetView> {
  const path = pathOf(uri);
  const folder = session.folderOf(path);
  const { own, go } = await session.settingsOf(folder);
  const file = session.projectFileOf(path);
  const targetWith = (made: Partial<Settings>): TargetView['project'] => {
    const { settings, base } = session.configuration.resolve({ own: made, go }, file, folder);
    const layers = [
      ['your settings', made],
      [PROJECT_FILE, file?.settings],
      ['go.toolsEnvVars', go.settings],
    ] as const;
    const [arch, os] = (['architecture', 'os'] as const).map(
      (key) => layers.find(([, layer]) => layer?.[key])?.[0],
    );
    const source = [...new Set([arch, os])].filter(Boolean).join(' and ') || 'the defaults';
    return { ...session.engine.analysis(settings, base).target, source };
  };
  const others = Object.entries(own).filter(([key]) => key !== 'architecture' && key !== 'os');
  return { ...targetWith(own), project: targetWith(Object.fromEntries(others)), ports: WORKING_PORTS };
}
