// Compares the build's public API with the reports in api/, one for each entry point in package.json.
// With --update it writes the reports instead. They show every type that an export leads to, named or not.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { readJson, ROOT } from './build-state.js';

const REPORTS = join(ROOT, 'api');

const entryPoints = Object.entries(readJson('package.json').exports).map(([subpath, file]) => ({
  name: subpath.replace('./', ''),
  types: join(ROOT, file.replace(/\.js$/, '.d.ts')),
}));
const allTypes = entryPoints.map(({ types }) => types);

function configFor({ name, types }, folder) {
  const { target, lib, module, types: ambientTypes } = readJson('tsconfig.json').compilerOptions;
  const compilerOptions = { target, lib, module, types: ambientTypes, strict: true };
  const ignored = { default: { logLevel: 'none', addToApiReportFile: false } };
  return ExtractorConfig.prepare({
    packageJsonFullPath: join(ROOT, 'package.json'),
    configObject: {
      projectFolder: ROOT,
      mainEntryPointFilePath: types,
      newlineKind: 'lf',
      compiler: { overrideTsconfig: { compilerOptions, files: allTypes } },
      apiReport: {
        enabled: true,
        reportFileName: name.replaceAll('/', '-'),
        reportFolder: folder,
        reportTempFolder: folder,
        includeForgottenExports: true,
      },
      // These are advice on doc comments and naming, and would put the paths of inner files into the reports.
      messages: { extractorMessageReporting: ignored, tsdocMessageReporting: ignored },
    },
  });
}

/**
 * Leaves out what changes while the API stays the same: which members have comments, and the order of an
 * inferred union, which follows the order in which the compiler met its strings.
 */
function tidy(report, name) {
  const declarations = /```ts\n(.*)```/s
    .exec(report)[1]
    .replace(/^ *\/\/ (@public( \(undocumented\))?|\(undocumented\)|\(No @packageDocumentation.*)\n/gm, '')
    .replace(/"[^"]*"( \| "[^"]*")+/g, (union) => union.split(' | ').sort().join(' | '));
  const heading = `# starpunk/${name}\n\n\`npm run api\` writes this file from the build.`;
  return `${heading}\n\n\`\`\`ts\n${declarations.trim()}\n\`\`\`\n`;
}

function writeReports(folder) {
  const configs = entryPoints.map((entryPoint) => configFor(entryPoint, folder));
  const compilerState = CompilerState.create(configs[0], { additionalEntryPoints: allTypes });
  function showErrorsOnly(message) {
    message.handled = message.logLevel !== 'error';
  }
  for (const [index, config] of configs.entries()) {
    const { name } = entryPoints[index];
    const options = { compilerState, localBuild: true, messageCallback: showErrorsOnly };
    if (!Extractor.invoke(config, options).succeeded) throw new Error(`The types of ${name} have errors.`);
    writeFileSync(config.reportFilePath, tidy(readFileSync(config.reportFilePath, 'utf8'), name));
  }
}

const fresh = mkdtempSync(join(tmpdir(), 'starpunk-api-'));
try {
  writeReports(fresh);
  if (process.argv.includes('--update')) {
    rmSync(REPORTS, { recursive: true, force: true });
    cpSync(fresh, REPORTS, { recursive: true });
  } else if (spawnSync('diff', ['-ruN', REPORTS, fresh], { stdio: 'inherit' }).status !== 0) {
    console.error(
      'The public API differs from api/. If that is meant, and breaks no program, run: npm run api',
    );
    process.exitCode = 1;
  }
} finally {
  rmSync(fresh, { recursive: true });
}
