// Loaded into the command with --require. It acts as another program would, at chosen moments of the writing.
// Each step of INTERRUPTIONS is for the nth call of `on`: it saves or deletes files first, or makes the call fail.
const fs = process.getBuiltinModule('node:fs');
const { dirname } = process.getBuiltinModule('node:path');

const steps = JSON.parse(process.env.INTERRUPTIONS);
const { writeFileSync } = fs;

/** The cache's own files do not count. */
const MOMENTS = {
  plan: ['realpathSync', (path) => path.endsWith('.go')],
  write: ['writeFileSync', (path) => path.endsWith('.tmp')],
  rename: ['renameSync', (path) => path.endsWith('.tmp')],
};

for (const [moment, [syscall, counts]] of Object.entries(MOMENTS)) {
  const real = fs[syscall];
  let calls = 0;
  fs[syscall] = (path, ...rest) => {
    const nth = counts(String(path)) && ++calls;
    const { saves = {}, fails } = steps.find((step) => step.on === moment && step.nth === nth) ?? {};
    for (const [name, text] of Object.entries(saves)) {
      fs.mkdirSync(dirname(name), { recursive: true });
      if (text === null) fs.rmSync(name);
      else writeFileSync(name, text);
    }
    if (!fails) return real(path, ...rest);
    if (moment === 'write') writeFileSync(path, 'pack');
    throw Object.assign(new Error(fails), { code: fails, syscall });
  };
}
