import { test, expect } from 'vitest';
import { lacksPostgres } from '../../bench/postgres.js';
import { node } from '../support/node.js';

test.for(['hybrid', 'files', 'sqlite', 'postgres'])(
  'five kills on %s lose nothing',
  { timeout: 700_000 },
  async (storage, { skip }) => {
    skip(storage === 'postgres' && lacksPostgres, 'PostgreSQL is not installed');
    const { code, stdout, stderr } = await node(['bench/kill-loop.js', '5', storage], { env: process.env });
    expect(code, stdout + stderr).toBe(0);
  },
);
