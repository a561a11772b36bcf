import { StarPunkError } from '#core/errors';

/** What a valid token lets its holder do. */
export interface Grant {
  /** The app that holds the token. Absent when an outside provider does not say. */
  clientId?: string;
  /** As issued; `allows` knows which scopes imply others. */
  scopes: string[];
}

/** The port that checks bearer tokens. */
export interface TokenVerifier {
  /**
   * Rejects with a `StarPunkError`: `forbidden` for a token that is bad, expired or somebody else's, and
   * `temporarily_unavailable` when there is no telling.
   */
  verify(token: string): Promise<Grant>;
}

export const SCOPES = ['create', 'draft', 'update', 'delete', 'undelete', 'media'] as const;
type Scope = (typeof SCOPES)[number];

/** For each scope, the other scopes that imply it. */
const GRANTED_BY: Record<Scope, string[]> = {
  create: ['post'],
  draft: ['create', 'post'],
  update: ['post'],
  delete: [],
  undelete: ['delete'],
  media: ['create', 'post'],
};

/** The token in an Authorization header. */
export function bearerOf(header?: string | null): string | undefined {
  return /^Bearer +(\S.*)$/i.exec(header ?? '')?.[1];
}

export function parseScopes(text: string): string[] {
  return [...new Set(text.split(/[\s,]+/).filter(Boolean))];
}

export function allows({ scopes }: Grant, scope: string): boolean {
  return scopes.some(
    (held) =>
      held === scope || (Object.hasOwn(GRANTED_BY, scope) && GRANTED_BY[scope as Scope].includes(held)),
  );
}

/** Throws unless the grant allows at least one of the scopes. */
export function requireScope(grant: Grant, ...scopes: string[]): void {
  if (scopes.some((scope) => allows(grant, scope))) return;
  throw new StarPunkError(
    'insufficient_scope',
    `This needs a token with the scope ${scopes.join(' or ')}, and this one has ${grant.scopes.join(', ') || 'none'}.`,
  );
}
