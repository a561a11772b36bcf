import { beforeEach } from 'vitest';
import { lacksPostgres } from '../../bench/postgres.js';
import { STORAGE } from './storages.js';

beforeEach(({ skip }) => skip(STORAGE === 'postgres' && lacksPostgres, 'PostgreSQL is not installed'));
