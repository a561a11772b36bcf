// Kills a server again and again while it writes, and checks after each restart that nothing acknowledged is lost
// and nothing is half applied. Usage: node bench/kill-loop.js [kills] [storages]
import assert from 'node:assert/strict';
import { randomBytes, randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { newFolder, starpunk, start } from './server.js';

const [kills = '200', ...chosen] = process.argv.slice(2);
const WRITERS = 6;

/** Text, visibility and tag all follow from a note's number, so a mix of two writes shows. */
const propertiesOf = ({ slug, number }) => ({
  content: [`${slug} says ${number}. ${'More words. '.repeat((number % 5) * 300)}`],
  visibility: [number % 2 ? 'private' : 'public'],
  category: [`n${number}`],
});

class Trial {
  /** Each has the states that it may be in: one, or two while a write is not acknowledged. `undefined` is absent. */
  notes = [];
  acknowledged = 0;

  constructor(site, token) {
    Object.assign(this, { site, headers: { Authorization: `Bearer ${token}` } });
  }

  /** Writes until the server is gone. */
  async write(touched) {
    for (;;) {
      const old = randomInt(3) > 0 && this.notes[randomInt(this.notes.length || 1)];
      const note = old && old.states.length === 1 && old.states[0] ? old : this.#newNote();
      const [next, body] = this.#nextWrite(note);
      touched.add(note);
      note.states.push(next);
      const headers = {
        ...this.headers,
        ...(typeof body === 'string' && { 'Content-Type': 'application/json' }),
      };
      const response = await fetch(`${this.site.url}micropub`, { method: 'POST', headers, body }).catch(
        () => undefined,
      );
      if (!response) return;
      assert.ok(response.ok, `${response.status} ${await response.text().catch(() => '')}`);
      note.states = [next];
      this.acknowledged++;
    }
  }

  async verify(note) {
    const { slug, states, video } = note;
    const url = `${this.site.url}note/${slug}`;
    const ask = async () =>
      (await fetch(`${this.site.url}micropub?q=source&url=${url}`, { headers: this.headers })).json();
    const { properties, error_description: refusal } = await ask();
    const number = Number(properties?.category[0].slice(1));
    const state = states.findIndex((one) =>
      properties ? one?.number === number && !one.isDeleted : /deleted/.test(refusal) ? one?.isDeleted : !one,
    );
    assert.ok(state >= 0, `${slug} should be one of ${JSON.stringify(states)}, but is ${refusal ?? number}`);
    note.states = [states[state]];
    if (!properties) return;
    const { content, visibility, category } = properties;
    assert.deepEqual({ content, visibility, category }, propertiesOf({ slug, number }));
    assert.equal((await fetch(url, { method: 'HEAD' })).status, number % 2 ? 404 : 200);
    if (video) assert.ok(video.equals(Buffer.from(await (await fetch(properties.video[0])).arrayBuffer())));
  }

  #newNote() {
    const video =
      randomInt(4) === 0 && Buffer.concat([Buffer.from('\0\0\0\x18ftypmp42'), randomBytes(20_000)]);
    const note = { slug: `note-${this.notes.length}`, states: [undefined], video };
    this.notes.push(note);
    return note;
  }

  #nextWrite({ slug, states: [state], video }) {
    const url = `${this.site.url}note/${slug}`;
    if (!state) {
      const form = new FormData();
      for (const [name, [value]] of Object.entries({
        ...propertiesOf({ slug, number: 0 }),
        'mp-slug': [slug],
      }))
        form.append(name, value);
      if (video) form.append('video', new Blob([video]), 'video.mp4');
      return [{ number: 0 }, form];
    }
    if (state.isDeleted || randomInt(4) === 0) {
      return [
        { ...state, isDeleted: !state.isDeleted },
        JSON.stringify({ action: state.isDeleted ? 'undelete' : 'delete', url }),
      ];
    }
    const number = state.number + 1;
    return [{ number }, JSON.stringify({ action: 'update', url, replace: propertiesOf({ slug, number }) })];
  }
}

for (const STORAGE of chosen.length > 0 ? chosen : ['hybrid', 'files', 'sqlite']) {
  const folder = newFolder();
  const token = await starpunk(folder, ['token', 'create', '--scope', 'create update delete'], { STORAGE });
  const trial = new Trial(await start(folder, { STORAGE }), token);
  for (let kill = 0; kill < Number(kills); kill++) {
    const [touched, before] = [new Set(), trial.acknowledged];
    const writing = Promise.all(Array.from({ length: WRITERS }, () => trial.write(touched)));
    while (trial.acknowledged === before) await Promise.race([sleep(5), writing]);
    await sleep(randomInt(400));
    await trial.site.stop('SIGKILL');
    await writing;
    const env = { STORAGE, PORT: trial.site.port };
    // Either may be the one that replays the journal.
    [trial.site] = await Promise.all([start(folder, env), starpunk(folder, ['check'], env)]);
    for (const note of touched) await trial.verify(note);
  }
  for (const note of trial.notes) await trial.verify(note);
  const listed = await (
    await fetch(`${trial.site.url}micropub?q=source&post-status=draft`, { headers: trial.headers })
  ).json();
  assert.deepEqual(listed.items, [], 'A stray file has become a draft.');
  await trial.site.stop();
  console.log(
    `${STORAGE}: ${kills} kills, ${trial.acknowledged} acknowledged writes, none lost or half applied`,
  );
}
