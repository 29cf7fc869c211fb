// Once: Windows' Node, Python and DVC in .venv/windows. For each run: a Wine of its own, and the packed package.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import build from '../support/build.js';

const CONDA_PACKAGES = ['nodejs=20', 'python=3.11'];
const REQUIREMENTS = join(import.meta.dirname, 'requirements.txt');

export default function setUp({ provide }) {
  for (const program of ['wine', 'micromamba'])
    if (spawnSync(program, ['--version']).error)
      throw new Error(`these tests need ${program} on the PATH: see docs/windows.md`);
  const programs = ensurePrograms();
  const root = mkdtempSync(join(tmpdir(), 'stagerun-wine-'));
  const env = {
    PATH: process.env.PATH,
    HOME: root,
    LANG: 'C.UTF-8',
    WINEPREFIX: join(root, 'prefix'),
    WINEDEBUG: '-all',
    WINEDLLOVERRIDES: 'mscoree=;mshtml=;winemenubuilder.exe=',
    WINEPATH: [root, programs, join(programs, 'Library/bin')].map(windowsPath).join(';'),
    CI: 'true',
    DVC_NO_ANALYTICS: '1',
  };
  const wine = (program, ...args) => spawnSync(program, args, { env, stdio: 'ignore', timeout: 300_000 });
  function tearDown() {
    // These reach only the processes of this prefix.
    wine('wineserver', '--kill');
    wine('wineserver', '--wait');
    rmSync(root, { recursive: true, force: true });
  }
  try {
    installPackage(root);
    mkdirSync(env.WINEPREFIX);
    // The server stays up between commands. If the tests are killed, it ends by itself 30 seconds later.
    wine('wineserver', '--persistent=30');
    if (wine('wineboot', '--init').status !== 0 || wine('winecfg', '-v', 'win10').status !== 0)
      throw new Error('Wine did not start');
    // NumPy calls functions that Wine's C runtime lacks, so Python gets Microsoft's, which conda put beside it.
    const overrides = 'HKCU\\Software\\Wine\\AppDefaults\\python.exe\\DllOverrides';
    wine('wine', 'reg', 'add', overrides, '/v', 'ucrtbase', '/d', 'native,builtin', '/f');
  } catch (error) {
    tearDown();
    throw error;
  }
  provide('wine', { root, env });
  return tearDown;
}

/** Wine shows the root of the disk as Z:. */
export function windowsPath(path: string) {
  return `Z:${path.replaceAll('/', '\\')}`;
}

function ensurePrograms() {
  const folder = resolve(import.meta.dirname, '../../.venv/windows');
  const [programs, tools, stamp] = ['programs', 'tools', 'installed.txt'].map((name) => join(folder, name));
  const wanted = [...CONDA_PACKAGES, readFileSync(REQUIREMENTS, 'utf8')].join('\n');
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted) return programs;
  rmSync(folder, { recursive: true, force: true });
  const create = (prefix, ...args) =>
    execFileSync(
      'micromamba',
      ['create', '--yes', '--override-channels', '--channel=conda-forge', '--prefix', prefix, ...args],
      { env: { ...process.env, CONDA_OVERRIDE_WIN: '10' } },
    );
  create(programs, '--platform=win-64', ...CONDA_PACKAGES);
  // Unlike pip, uv can choose the dependencies of another system.
  create(tools, 'uv');
  execFileSync(join(tools, 'bin/uv'), [
    ...['pip', 'install', '--python-platform=x86_64-pc-windows-msvc', '--python-version=3.11'],
    ...['--target', join(programs, 'Lib/site-packages'), '--requirement', REQUIREMENTS, '--quiet'],
  ]);
  writeFileSync(stamp, wanted);
  return programs;
}

/** Wine cannot run the build, so Linux packs it, and installs it as npm would on Windows. */
function installPackage(root: string) {
  const npm = (...args) => execFileSync('npm', [...args, '--silent'], { encoding: 'utf8' }).trim();
  build();
  const tarball = npm('pack', '--ignore-scripts', '--pack-destination', root).split('\n').at(-1);
  npm(
    'install',
    '--prefix',
    root,
    '--os=win32',
    '--cpu=x64',
    '--prefer-offline',
    '--no-audit',
    join(root, tarball),
  );
  writeFileSync(join(root, 'stagerun.cmd'), '@node "%~dp0node_modules\\stagerun\\dist\\cli.cjs" %*\r\n');
  writeFileSync(join(root, 'dvc.cmd'), '@python -m dvc %*\r\n');
}
