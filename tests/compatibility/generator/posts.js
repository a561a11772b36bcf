// Micropub requests for a post of each type and state, by their slugs.
const THERE = 'https://there.example/post';

const entry = (properties) => ({ type: ['h-entry'], properties });

/** `service` is the uid of the service that one post is copied to. */
export function postsWith({ photo, file }, service) {
  const cafe = { name: ['Corner Café'], locality: ['Leeds'], latitude: ['53.8'], longitude: ['-1.55'] };
  const quoted = { name: ['Their post'], url: [THERE], author: ['Them'], content: ['Their words'] };
  return {
    'plain-words': entry({
      content: ['Plain *words*, 日本語 and 🌱\r\nwith a Windows line end  \n\n'],
      category: ['Open Source', 'walks', 'https://friend.example/'],
      location: ['geo:53.8,-1.55'],
      published: ['2020-02-29T23:30:00-08:00'],
    }),
    article: entry({ name: ['Title: "quoted" #1'], summary: ['In short'], content: ['At length'] }),
    html: entry({ content: [{ html: '<p>Some <b>HTML</b><script>alert(1)</script></p>' }] }),
    dashes: entry({ content: ['---\nstatus: draft\n---\nText that only looks like front matter'] }),
    photo: entry({ photo: [{ value: photo, alt: 'The sea' }], content: [`And [a file](${file})`] }),
    video: entry({ video: ['https://there.example/a.mp4'] }),
    audio: entry({ audio: ['https://there.example/a.mp3'] }),
    reply: entry({ 'in-reply-to': [THERE], content: ['Agreed'] }),
    like: entry({ 'like-of': [THERE] }),
    repost: entry({ 'repost-of': [{ type: ['h-cite'], properties: quoted }] }),
    bookmark: entry({ 'bookmark-of': [THERE], name: ['Worth keeping'] }),
    rsvp: entry({ 'in-reply-to': [THERE], rsvp: ['maybe'] }),
    checkin: entry({ checkin: [{ type: ['h-card'], properties: cafe }] }),
    event: { type: ['h-event'], properties: { name: ['Picnic'], start: ['2021-07-01T12:00:00+01:00'] } },
    review: {
      type: ['h-review'],
      properties: { item: ['A book'], rating: ['4'], 'x-own': [{ a: [1, true] }] },
    },
    crossposted: entry({ content: ['Also elsewhere'], 'mp-syndicate-to': [service] }),
    'a-draft': entry({ content: ['Zebra draft'], category: ['zebra'], 'post-status': ['draft'] }),
    'a-private': entry({ content: ['Zebra private'], category: ['zebra'], visibility: ['private'] }),
    'an-unlisted': entry({ content: ['Zebra unlisted'], category: ['zebra'], visibility: ['unlisted'] }),
    'far-future': entry({
      content: ['Zebra future'],
      category: ['zebra'],
      published: ['2999-01-01T00:00:00Z'],
    }),
    'a-deleted': entry({ content: ['Zebra deleted'], category: ['zebra'] }),
    'first-slug': entry({ content: ['Moved twice'] }),
    'edited-on-disk': entry({ content: ['What the app wrote'] }),
    'before-the-crash': entry({ content: ['Not yet changed'] }),
  };
}
