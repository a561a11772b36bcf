/** For routes that take a token rather than a cookie, or nothing at all: any page may call them. */
export const CORS_HEADERS = {
  'Access-Control-Allow-Origin': '*',
  'Access-Control-Expose-Headers': 'Location, Link, ETag',
};

/** What the answer to an OPTIONS request has as well. */
export const PREFLIGHT_HEADERS = {
  'Access-Control-Allow-Methods': 'GET, POST, PUT, DELETE',
  'Access-Control-Allow-Headers': 'Authorization, Content-Type, If-Match, *',
  'Access-Control-Max-Age': '86400',
};
