// Holds the source to its import rules. Usage: node scripts/check-imports.js [packages folder]
//
// 1. A package imports only the packages and libraries that RULES allows it.
// 2. It imports another package, or one of core's subjects, only through that one's entry.
// 3. No file imports itself by way of others, not even for a type.
// 4. The core does no I/O and reads no clock.
import { existsSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join, relative, resolve, sep } from 'node:path';
import ts from 'typescript';
import { ROOT, sourcesIn } from './build-state.js';

const WEB = /^(koa($|[-/])|@koa\/|express|fastify|hono|tsyringe|reflect-metadata)/;
const IO = /^(undici|knex|sqlite3|better-sqlite3|pg|pino|sharp)($|\/)/;
const PURE_BUILTINS = /^node:(assert|buffer|crypto|querystring|util)($|\/)/;
const AMBIENT_GLOBALS =
  /^(process|fetch|performance|globalThis|global|require|WebSocket|set(Timeout|Interval|Immediate))$/;
const AMBIENT_MEMBERS = ['Date.now', 'DateTime.now', 'AbortSignal.timeout'];
/** The one place in the core that reads the time, as the default for a clock that is not given. */
const SYSTEM_CLOCK = join('core', 'src', 'clock.ts');

/**
 * `may`: the packages that it may import besides the core. `except`: it may import all but these.
 * `never`: the libraries that it may not import, which by default are the web frameworks.
 * `loadsByName`: it may import a module that its caller names.
 */
const RULES = {
  core: { may: [], never: [WEB, IO], pure: true },
  testing: { may: [] },
  'adapters-fs': { may: [] },
  'adapters-s3': { may: [] },
  'adapters-sql': { may: [] },
  'adapters-sqlite': { may: ['adapters-sql'] },
  'adapters-postgres': { may: ['adapters-sql'] },
  workers: { may: [], loadsByName: true },
  http: { may: [] },
  passkeys: { may: [] },
  syndication: { may: [] },
  activitypub: { may: ['http'] },
  outbound: { may: ['workers'] },
  media: { may: ['adapters-fs', 'workers'] },
  micropub: { may: ['http', 'media', 'workers'] },
  webmention: { may: ['outbound', 'workers'] },
  indieauth: { may: ['outbound', 'workers'] },
  backup: {
    may: ['adapters-fs', 'adapters-postgres', 'adapters-s3', 'adapters-sql', 'adapters-sqlite', 'http'],
  },
  config: { may: ['adapters-s3', 'adapters-sqlite', 'syndication'] },
  views: {
    may: ['activitypub', 'backup', 'config', 'indieauth', 'micropub', 'passkeys', 'webmention', 'workers'],
  },
  'static-site': { may: ['adapters-fs', 'adapters-s3', 'config', 'views'] },
  transfer: { may: ['adapters-fs', 'adapters-sqlite', 'config', 'views'] },
  'http-koa': { except: ['cli', 'testing'], never: [] },
  cli: { except: ['testing'] },
};

const packages = resolve(process.argv[2] ?? join(ROOT, 'packages'));
const packageOf = (path) => relative(packages, path).split(sep)[0];

/** The package of a file, or in the core its subject: a folder in `src`, or a file that stands there alone. */
function unitOf(path) {
  const [name, , first] = relative(packages, path).split(sep);
  return name === 'core' ? `core/${first.replace(/\.[jt]s$/, '')}` : name;
}

/** The file behind a specifier such as `#core/notes`: an `index.ts`, or one of core's lone files. */
function entryOf(specifier) {
  const [name, ...rest] = specifier.slice(1).split('/');
  const path = join(packages, name, 'src', ...rest);
  const isSubject = name === 'core' && rest.length === 1 && rest[0] !== 'public';
  return [join(path, 'index.ts'), ...(isSubject ? [`${path}.ts`] : [])].find(existsSync);
}

function sourceOf(importer, specifier) {
  const stem = resolve(dirname(importer), specifier).replace(/\.js$/, '');
  return [`${stem}.ts`, `${stem}.tsx`].find(existsSync);
}

/** The node that names the module, if this node imports one. */
function specifierOf(node) {
  if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return node.moduleSpecifier;
  if (ts.isImportTypeNode(node)) return node.argument.literal;
  if (ts.isExternalModuleReference(node)) return node.expression;
  const isDynamic = ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword;
  return isDynamic ? node.arguments[0] : undefined;
}

function isAllowed(specifier, path) {
  const { may, except, never = [WEB], pure, loadsByName } = RULES[packageOf(path)];
  if (!ts.isStringLiteralLike(specifier)) return !may || loadsByName;
  const name = specifier.text;
  if (/^[./]/.test(name)) return unitOf(resolve(dirname(path), name)) === unitOf(path);
  if (name.startsWith('starpunk/')) return false;
  if (name.startsWith('#')) {
    const entry = entryOf(name);
    if (!entry) return false;
    const other = packageOf(entry);
    return other === 'core' || (may ? may.includes(other) : !except.includes(other));
  }
  if (isBuiltin(name)) return !pure || PURE_BUILTINS.test(name);
  return !never.some((pattern) => pattern.test(name));
}

function isAmbient(node) {
  if (ts.isIdentifier(node)) {
    const isOnlyAName = node.parent.name === node && !ts.isShorthandPropertyAssignment(node.parent);
    return !isOnlyAName && AMBIENT_GLOBALS.test(node.text);
  }
  if (ts.isPropertyAccessExpression(node)) return AMBIENT_MEMBERS.includes(node.getText());
  if (ts.isNewExpression(node)) return node.expression.getText() === 'Date' && !node.arguments?.length;
  return ts.isCallExpression(node) && node.expression.getText() === 'Date';
}

/** What a file does wrong, and the source files that it imports. */
function examine(path) {
  const own = packageOf(path);
  if (!Object.hasOwn(RULES, own)) {
    return { problems: [`${own}: this package has no rules in scripts/check-imports.js`], imports: [] };
  }
  const file = ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest, true);
  const mustBePure = RULES[own].pure && relative(packages, path) !== SYSTEM_CLOCK;
  const problems = [];
  const imports = [];
  const report = (node, verb) => {
    const line = file.getLineAndCharacterOfPosition(node.getStart()).line + 1;
    problems.push(`${relative('.', path)}:${line}: ${unitOf(path)} must not ${verb} ${node.getText()}`);
  };
  const visit = (node) => {
    const specifier = specifierOf(node);
    if (specifier && !isAllowed(specifier, path)) report(specifier, 'import');
    else if (specifier?.text?.startsWith('#')) imports.push(entryOf(specifier.text));
    else if (specifier?.text?.startsWith('.')) imports.push(sourceOf(path, specifier.text));
    if (mustBePure && isAmbient(node)) report(node, 'use');
    ts.forEachChild(node, visit);
  };
  visit(file);
  return { problems, imports: imports.filter(Boolean) };
}

/** One line for each import that closes a cycle. */
function cyclesIn(files) {
  const cycles = [];
  const done = new Set();
  function visit(path, trail) {
    if (trail.includes(path)) {
      const names = [...trail.slice(trail.indexOf(path)), path].map((step) => relative('.', step));
      cycles.push(`${names[0]}: imports itself, by way of ${names.slice(1, -1).join(' > ')}`);
    } else if (!done.has(path)) {
      for (const next of files.get(path)?.imports ?? []) visit(next, [...trail, path]);
      done.add(path);
    }
  }
  for (const path of files.keys()) visit(path, []);
  return cycles;
}

const files = new Map(sourcesIn(packages).map((path) => [path, examine(path)]));
const problems = new Set([...[...files.values()].flatMap((file) => file.problems), ...cyclesIn(files)]);
for (const problem of problems) console.error(problem);
process.exitCode = problems.size > 0 ? 1 : 0;
