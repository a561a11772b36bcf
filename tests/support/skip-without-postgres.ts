import { beforeEach } from 'vitest';
import { lacksPostgres } from '../../bench/postgres.js';

beforeEach(({ skip }) => skip(lacksPostgres, 'PostgreSQL is not installed'));
