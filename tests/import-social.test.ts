import { describe, expect, test } from 'vitest';
import { fileWith, publicSlugs, siteFrom, zipWith } from './support/exports.js';
import { quarters } from './support/images.js';
import { linesOf, redirectOf } from './support/importing.js';

const png = await quarters().png().toBuffer();

describe('Mastodon', () => {
  const ME = 'https://social.example/users/me';
  const EVERYONE = 'https://www.w3.org/ns/activitystreams#Public';
  const published = '2020-01-02T10:00:00Z';
  const status = (word, values) => ({
    type: 'Create',
    object: {
      id: `${ME}/statuses/${word}`,
      url: `https://social.example/@me/${word}`,
      content: `<p>${word}</p>`,
      to: [EVERYONE],
      published,
      ...values,
    },
  });
  const outbox = (...orderedItems) => JSON.stringify({ type: 'OrderedCollection', orderedItems });

  test('keeps direct and followers-only posts private, and unlisted ones unlisted', async () => {
    const { notes, site } = await siteFrom(
      fileWith(
        outbox(
          status('open'),
          status('quiet', { to: [`${ME}/followers`], cc: [EVERYONE] }),
          status('followers', { to: [`${ME}/followers`] }),
          status('direct', { to: ['https://social.example/users/other'] }),
          status('local', { localOnly: true }),
          {
            type: 'Announce',
            id: `${ME}/1`,
            to: [`${ME}/followers`],
            object: 'https://a.example/1',
            published,
          },
        ),
      ),
    );
    expect(publicSlugs(notes)).toEqual(['open']);
    expect(Object.values(notes).filter(({ visibility }) => visibility === 'private')).toHaveLength(4);
    expect(notes.quiet.visibility).toBe('unlisted');
    expect(await redirectOf(site, '@me/open')).toBe('note/open');
  });

  test('brings pictures with their descriptions, replies, boosts, polls and warnings', async () => {
    const attachment = [
      { mediaType: 'image/png', url: '/bucket/media_attachments/files/1/a.png', name: 'Four squares' },
    ];
    const { notes, site, report } = await siteFrom(
      zipWith({
        'outbox.json': outbox(
          status('photo', {
            attachment,
            inReplyTo: 'https://a.example/1',
            tag: [{ type: 'Hashtag', name: '#art' }],
          }),
          status('ending', { summary: 'Spoiler', attachment }),
          status('poll', { oneOf: [{ name: 'A & B', replies: { totalItems: 3 } }] }),
          { type: 'Announce', id: `${ME}/1`, to: [EVERYONE], object: 'https://a.example/2', published },
        ),
        'likes.json': outbox('https://a.example/3'),
        'media_attachments/files/1/a.png': png,
      }),
    );
    expect([report.added, report.sections]).toEqual([4, []]);
    expect(notes.photo.properties).toMatchObject({
      photo: [{ value: expect.stringContaining(`${site.url}media/`), alt: 'Four squares' }],
      'in-reply-to': ['https://a.example/1'],
      category: ['art'],
    });
    expect(notes.spoiler.content).toMatch(
      /^<details><summary>Spoiler<\/summary><p>ending<\/p>.*<img.*<\/details>$/,
    );
    expect(Object.values(notes).map(({ content }) => content)).toContain(
      '<p>poll</p><ul><li>A &amp; B: 3</li></ul>',
    );
    expect(Object.values(notes).map(({ properties }) => properties)).toContainEqual({
      'repost-of': ['https://a.example/2'],
    });
  });
});

describe('Twitter', () => {
  const script = (name, items) => `window.YTD.${name}.part0 = ${JSON.stringify(items)}`;
  const tweet = (id, text, values) => ({
    tweet: { id_str: String(id), full_text: text, created_at: 'Thu Jan 02 10:00:00 +0000 2020', ...values },
  });
  const archive = (tweets, more) =>
    zipWith({
      'Your archive.html': '<html></html>',
      'data/account.js': script('account', [{ account: { username: 'me', email: 'me@mail.example' } }]),
      'data/tweets.js': script('tweets', tweets),
      ...more,
    });

  test('expands links, and brings pictures, replies, retweets and the whole of long posts', async () => {
    const media = [{ url: 'https://t.co/pic', media_url_https: 'https://pbs.twimg.com/media/a.png' }];
    const { notes, site } = await siteFrom(
      archive(
        [
          tweet(1, 'One &lt;b&gt; *two*\nhttps://t.co/link https://t.co/pic', {
            entities: { urls: [{ url: 'https://t.co/link', expanded_url: 'https://a.example/' }] },
            extended_entities: { media },
          }),
          tweet(2, '@other Yes', { in_reply_to_status_id_str: '9', in_reply_to_screen_name: 'other' }),
          tweet(3, 'RT @other: Theirs'),
        ],
        {
          'data/tweets-part1.js': script('tweets', [tweet(4, 'A long… https://t.co/more')]),
          'data/note-tweet.js': script('note_tweet', [
            { noteTweet: { createdAt: '2020-01-02T10:00:00.000Z', core: { text: 'A long story' } } },
          ]),
          'data/tweets_media/1-a.png': png,
        },
      ),
    );
    const first = notes[(await redirectOf(site, 'me/status/1')).replace('note/', '')];
    expect(first).toMatchObject({
      content: '<p>One &lt;b&gt; *two*<br>\n<a href="https://a.example/">https://a.example/</a></p>',
      published: '2020-01-02T10:00:00Z',
      properties: { photo: [expect.stringContaining(`${site.url}media/`)] },
    });
    expect(notes['other-yes'].properties['in-reply-to']).toEqual(['https://twitter.com/other/status/9']);
    expect(notes.theirs.properties).toEqual({ 'repost-of': ['https://twitter.com/other/status/3'] });
    expect(notes['a-long-story'].content).toBe('<p>A long story</p>');
  });

  test('publishes nothing that was for a circle or a community, direct, deleted or edited away', async () => {
    const edits = { edit_info: { initial: { editTweetIds: ['5', '6'] } } };
    const { notes } = await siteFrom(
      archive([tweet(1, 'Open'), tweet(2, 'Circle'), tweet(5, 'Typo', edits), tweet(6, 'Mended', edits)], {
        'data/twitter-circle-tweet.js': script('twitter_circle_tweet', [tweet(2, 'Circle')]),
        'data/community-tweet.js': script('community_tweet', [tweet(3, 'Community')]),
        'data/deleted-tweets.js': script('deleted_tweets', [tweet(4, 'Deleted')]),
        'data/direct-messages.js': script('direct_messages', [{ dmConversation: {} }]),
      }),
    );
    expect(Object.keys(notes).sort()).toEqual(['circle', 'community', 'mended', 'open']);
    expect(publicSlugs(notes)).toEqual(['mended', 'open']);
  });

  test.each([
    [['Unprotect', 'Protect'], 'private'],
    [['Protect', 'Unprotect'], 'public'],
  ])('after %j the tweets are %s', async (actions, visibility) => {
    const changes = actions.map((action, i) => ({
      protectedHistory: { action, protectedAt: `2020-0${i + 1}-01T00:00:00.000Z` },
    }));
    const { notes } = await siteFrom(
      archive([tweet(1, 'Hello')], {
        'data/protected-history.js': script('protected_history', changes.reverse()),
      }),
    );
    expect(notes.hello.visibility).toBe(visibility);
  });

  test('says when the archive does not tell whether the account was protected', async () => {
    const { report } = await siteFrom(archive([tweet(1, 'Hello')]));
    expect(linesOf(report, /Other/)).toEqual([expect.stringContaining('last six months')]);
  });
});
