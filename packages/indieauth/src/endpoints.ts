/** The IndieAuth endpoints that a person's page names. At least one of the three endpoints is there. */
export interface Endpoints {
  authorizationEndpoint?: string;
  tokenEndpoint?: string;
  introspectionEndpoint?: string;
  /** Exactly as the metadata spells it. */
  issuer?: string;
  hasMetadata: boolean;
}
