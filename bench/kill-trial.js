// The writes of one kill loop, and what has to be true of them afterwards.
import assert from 'node:assert/strict';
import { randomBytes, randomInt } from 'node:crypto';

const RECENT_NOTES = 10;
/** An MP4 file up to its frames. */
const VIDEO_START = Buffer.from('\0\0\0\x0cftypmp42\0\0\0\0mdat');

/** Text, visibility and tag all follow from a note's number, so a mix of two writes shows. */
const propertiesOf = ({ slug, number }) => ({
  content: [`${slug} says ${number}. ${'More words. '.repeat((number % 5) * 300)}`],
  visibility: [number % 2 ? 'private' : 'public'],
  category: [`n${number}`],
});

export class Trial {
  /** Each has the states that it may be in: one, or two while a write is not acknowledged. `undefined` is absent. */
  notes = [];
  acknowledged = 0;
  /** The texts of the replies that were acknowledged. */
  replies = [];
  #repliesSent = 0;

  constructor(url, token, follower) {
    Object.assign(this, { url, follower, headers: { Authorization: `Bearer ${token}` } });
  }

  /** Makes one write through a node, and says whether it was acknowledged. */
  async write(nodeUrl, touched) {
    // Changes that follow each other closely meet the jobs of the ones before.
    const choice = randomInt(2) === 0 ? this.notes : this.notes.slice(-RECENT_NOTES);
    const old = randomInt(3) > 0 && choice[randomInt(choice.length || 1)];
    const note = old && old.states.length === 1 && old.states[0] ? old : this.#newNote();
    const [next, body] = this.#nextWrite(note);
    touched.add(note);
    note.states.push(next);
    const headers = {
      ...this.headers,
      ...(typeof body === 'string' && { 'Content-Type': 'application/json' }),
    };
    if (!(await isAcknowledged(fetch(`${nodeUrl}micropub`, { method: 'POST', headers, body })))) {
      return false;
    }
    note.states = [next];
    this.acknowledged++;
    return true;
  }

  /** Replies to the post `host`, which nothing else touches. */
  async reply(nodeUrl) {
    const text = `Reply ${this.#repliesSent++}`;
    if (await isAcknowledged(this.follower.reply(nodeUrl, `${this.url}note/host`, text)))
      this.replies.push(text);
  }

  async verify(note, nodeUrl) {
    const { slug, states, video } = note;
    const source = await fetch(`${nodeUrl}micropub?q=source&url=${this.url}note/${slug}`, {
      headers: this.headers,
    });
    const { properties, error_description: refusal } = await source.json();
    const number = Number(properties?.category[0].slice(1));
    const state = states.findIndex((one) => {
      if (properties) return one?.number === number && !one.isDeleted;
      return /deleted/.test(refusal) ? one?.isDeleted : !one;
    });
    assert.ok(state >= 0, `${slug} should be one of ${JSON.stringify(states)}, but is ${refusal ?? number}`);
    note.states = [states[state]];
    if (!properties) return;
    const { content, visibility, category } = properties;
    assert.deepEqual({ content, visibility, category }, propertiesOf({ slug, number }));
    assert.equal((await fetch(`${nodeUrl}note/${slug}`, { method: 'HEAD' })).status, number % 2 ? 404 : 200);
    if (!video) return;
    const file = await fetch(properties.video[0].replace(this.url, nodeUrl));
    assert.ok(video.equals(Buffer.from(await file.arrayBuffer())));
  }

  /** Each text that a note has had is in its history. `notes` is the site's note service. */
  async verifyHistory(notes) {
    for (const { slug, states } of this.notes.filter(({ states }) => states[0])) {
      const current = await notes.as('owner').find(slug);
      const versions = [...(await notes.history(current.id)).map(({ note }) => note), current];
      const texts = [...new Set(versions.map(({ content }) => content))];
      const numbers = Array.from({ length: states[0].number + 1 }, (_, number) => number);
      assert.deepEqual(
        texts,
        numbers.map((number) => propertiesOf({ slug, number }).content[0]),
        `The history of ${slug} is not whole.`,
      );
    }
  }

  async verifyReplies(nodeUrl) {
    const shown = new Set((await (await fetch(`${nodeUrl}note/host`)).text()).match(/Reply \d+/g));
    assert.deepEqual(
      this.replies.filter((text) => !shown.has(text)),
      [],
      'Replies are lost.',
    );
  }

  /** The follower sees each public post once, and no other. */
  verifyDeliveries() {
    const timeline = this.follower.timeline();
    for (const {
      slug,
      states: [state],
    } of this.notes) {
      const isPublic = state && !state.isDeleted && state.number % 2 === 0;
      const copies = timeline.filter((url) => url === `${this.url}note/${slug}`).length;
      assert.equal(
        copies,
        isPublic ? 1 : 0,
        `The follower has ${copies} of ${slug}, which is ${JSON.stringify(state)}.`,
      );
    }
  }

  #newNote() {
    const video = randomInt(4) === 0 && Buffer.concat([VIDEO_START, randomBytes(20_000)]);
    const note = { slug: `note-${this.notes.length}`, states: [undefined], video };
    this.notes.push(note);
    return note;
  }

  #nextWrite({ slug, states: [state], video }) {
    const url = `${this.url}note/${slug}`;
    if (!state) {
      const form = new FormData();
      const properties = { ...propertiesOf({ slug, number: 0 }), 'mp-slug': [slug] };
      for (const [name, [value]] of Object.entries(properties)) form.append(name, value);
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

/** False if the connection broke off. Any refusal is a fault. */
async function isAcknowledged(request) {
  const response = await request.catch(() => undefined);
  if (response) assert.ok(response.ok, `${response.status} ${await response.text().catch(() => '')}`);
  return response !== undefined;
}
