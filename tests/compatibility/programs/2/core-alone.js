// Notes without a server or a database.
import { memoryStorage, NoteService, renderContent } from 'starpunk/core';

const notes = new NoteService({ store: memoryStorage().notes });
await notes.create({ content: 'Hello, *world*', tags: ['Greetings'] });
await notes.create({ content: 'Not yet', status: 'draft' });

for await (const note of notes.as('visitor').all()) console.log(note.slug, renderContent(note));
