// Drops this browser's copies of text that has reached the site.
import { checkCopy, listCopies } from './editor-copies.js';

listCopies().forEach(checkCopy);
