// Holds the packages to their import rules. Usage: node scripts/check-imports.js [packages folder]
import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join, relative, resolve, sep } from 'node:path';
import ts from 'typescript';
import { ROOT, sourcesIn } from './build-state.js';

const WEB = /^(koa($|[-/])|@koa\/|express|fastify|hono|tsyringe|reflect-metadata)/;
const IO = /^(undici|knex|sqlite3|better-sqlite3|pg|pino|sharp)($|\/)/;
const PURE_BUILTINS = /^node:(assert|buffer|crypto|util)($|\/)/;
const AMBIENT_GLOBALS =
  /^(process|fetch|performance|globalThis|global|require|WebSocket|set(Timeout|Interval|Immediate))$/;
const AMBIENT_MEMBERS = ['Date.now', 'DateTime.now', 'AbortSignal.timeout'];

/**
 * `may`: the packages it may import. `except`: it may import all but these. `never`: libraries.
 * `loadsByName`: it may import a module that its caller names.
 */
const RULES = {
  core: { may: [], never: [WEB, IO], pure: true },
  testing: { may: ['core'] },
  'adapters-fs': { may: ['core'] },
  'adapters-s3': { may: ['core'] },
  'adapters-sql': { may: ['core'] },
  'adapters-sqlite': { may: ['core', 'adapters-sql'] },
  'adapters-postgres': { may: ['core', 'adapters-sql'] },
  workers: { may: ['core'], loadsByName: true },
  media: { may: ['core', 'adapters-fs', 'workers'] },
  transfer: { may: ['core', 'adapters-fs', 'adapters-sqlite'] },
  backup: { may: ['core', 'adapters-fs', 'adapters-sqlite'] },
  webmention: { may: ['core', 'outbound', 'workers'], never: [WEB] },
  syndication: { may: ['core'], never: [WEB] },
  outbound: { may: ['core', 'workers'] },
  indieauth: { may: ['core', 'outbound', 'workers'], never: [WEB] },
  'http-koa': { except: ['cli'] },
  cli: { except: [] },
};

const packages = resolve(process.argv[2] ?? join(ROOT, 'packages'));
const packageOf = (path) => relative(packages, path).split(sep)[0];

/** The node that names the module, if this node imports one. */
function specifierOf(node) {
  if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return node.moduleSpecifier;
  if (ts.isImportTypeNode(node)) return node.argument.literal;
  if (ts.isExternalModuleReference(node)) return node.expression;
  if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword)
    return node.arguments[0];
}

function isAllowed(specifier, path) {
  const own = packageOf(path);
  const { may, except, never = [], pure, loadsByName } = RULES[own];
  if (!ts.isStringLiteralLike(specifier)) return !may || loadsByName;
  const name = specifier.text;
  if (/^[./]/.test(name)) return packageOf(resolve(dirname(path), name)) === own;
  const other = /^(?:#|starpunk\/)([^/]+)/.exec(name)?.[1];
  if (other) return may ? may.includes(other) : !except.includes(other);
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

function problemsIn(path) {
  const own = packageOf(path);
  if (!Object.hasOwn(RULES, own)) return [`${own}: this package has no rules in scripts/check-imports.js`];
  const file = ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest, true);
  const problems = [];
  const report = (node, verb) => {
    const line = file.getLineAndCharacterOfPosition(node.getStart()).line + 1;
    problems.push(`${relative('.', path)}:${line}: ${own} must not ${verb} ${node.getText()}`);
  };
  const visit = (node) => {
    const specifier = specifierOf(node);
    if (specifier && !isAllowed(specifier, path)) report(specifier, 'import');
    if (RULES[own].pure && isAmbient(node)) report(node, 'use');
    ts.forEachChild(node, visit);
  };
  visit(file);
  return problems;
}

const problems = new Set(sourcesIn(packages).flatMap(problemsIn));
for (const problem of problems) console.error(problem);
process.exitCode = problems.size > 0 ? 1 : 0;
