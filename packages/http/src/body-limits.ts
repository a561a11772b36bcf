import { invalid, StarPunkError } from '#core/errors';
import { LIMITS, MiB } from '#core/limits';

export function bodyTooLarge(): StarPunkError {
  return new StarPunkError(
    'too_large',
    `The body is larger than the limit of ${LIMITS.bodyBytes / MiB} MiB.`,
  );
}

export function tooManyValues(): StarPunkError {
  return invalid(`The body has more than the limit of ${LIMITS.bodyValues} values.`);
}

export function checkJsonLimits(json: unknown): void {
  let values = 0;
  const visit = (value: unknown, depth: number): void => {
    const isNested = typeof value === 'object' && value !== null;
    if (isNested && depth > LIMITS.bodyDepth) {
      throw invalid(`The body is nested deeper than the limit of ${LIMITS.bodyDepth} levels.`);
    }
    const children = isNested ? Object.values(value) : [];
    if (children.length === 0) values++;
    if (values > LIMITS.bodyValues) throw tooManyValues();
    for (const child of children) visit(child, depth + 1);
  };
  visit(json, 1);
}
