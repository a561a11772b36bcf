import { expect, test } from 'vitest';
import { parseEnvFile } from './env-file.js';

function parse(text) {
  const warnings = [];
  return { settings: parseEnvFile(text, (warning) => warnings.push(warning)), warnings: warnings.join('\n') };
}

test('reads quotes, comments and values of several lines without a warning', () => {
  expect(parse('# Mine\n\nexport a = one two # why\nB="C# notes"\nC=\'x\ny\'\nD=\n')).toEqual({
    settings: { A: 'one two', B: 'C# notes', C: 'x\ny', D: '' },
    warnings: '',
  });
});

test.each([
  ['my settings', /not NAME=value/],
  ['SITE_NAME: Foo', /not NAME=value/],
  ['SITE_NAME=C# notes', /SITE_NAME ends at its "#"/],
  ['BACKUP_TARGET=~/backups', /not filled in/],
  ['SITE_NAME=“Mine”', /curly quotes/],
])('warns of %s, and still reads the next line', (line, warning) => {
  expect(parse(`${line}\nDATA_PATH=./here`)).toMatchObject({
    settings: { DATA_PATH: './here' },
    warnings: expect.stringMatching(warning),
  });
});

test('refuses a quote that swallows the settings after it', () => {
  expect(() => parse('SITE_NAME="Mine\nDATA_PATH="./here"')).toThrow('SITE_NAME is not closed');
});
