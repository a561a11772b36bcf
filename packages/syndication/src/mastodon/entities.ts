// The parts of Mastodon's API that are used here: https://docs.joinmastodon.org/entities/

export interface MediaLimits {
  image_size_limit?: number;
  image_matrix_limit?: number;
  description_limit?: number;
}

export interface Instance {
  configuration?: {
    statuses?: {
      max_characters?: number;
      max_media_attachments?: number;
      characters_reserved_per_url?: number;
    };
    media_attachments?: MediaLimits;
  };
}

export interface User {
  id: string;
  /** With `@host` if the user is on another server. */
  acct: string;
  display_name?: string;
  url: string;
  avatar_static?: string;
}

export interface Status {
  id: string;
  url: string | null;
  uri: string;
  account: User;
  content: string;
  spoiler_text?: string;
  created_at: string;
  visibility: string;
  local_only?: boolean;
  media_attachments?: { type: string; url: string | null; description: string | null }[];
}
