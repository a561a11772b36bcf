// The entry point `starpunk/micropub`. Whatever is exported here has to keep working for good.
export { micropubHandler, type MicropubHandlerOptions } from './micropub-handler.js';
