const THERE = 'https://example.org/post';
const CAFE = {
  type: ['h-card'],
  properties: {
    name: ['Corner Café'],
    url: ['https://example.org/cafe'],
    locality: ['Leeds'],
    latitude: ['53.8'],
    longitude: ['-1.55'],
  },
};

/** One post of each type, as `[post type, microformats type, properties]`. */
export const POSTS = [
  [
    'note',
    'h-entry',
    {
      content: ['Plain words'],
      category: ['Open Source', 'https://example.org/'],
      location: ['geo:53.8,-1.55'],
    },
  ],
  [
    'article',
    'h-entry',
    { name: ['A title'], summary: ['In short'], content: ['At length'], syndication: [THERE] },
  ],
  ['photo', 'h-entry', { photo: [{ value: 'http://localhost:9/a.jpg', alt: 'Sea' }] }],
  ['video', 'h-entry', { video: ['http://localhost:9/a.mp4'] }],
  ['audio', 'h-entry', { audio: ['http://localhost:9/a.mp3'] }],
  ['reply', 'h-entry', { 'in-reply-to': [THERE], content: ['Agreed'] }],
  ['like', 'h-entry', { 'like-of': [THERE] }],
  [
    'repost',
    'h-entry',
    {
      'repost-of': [
        {
          type: ['h-cite'],
          properties: { name: ['Their post'], url: [THERE], author: ['Them'], content: ['Their words'] },
        },
      ],
    },
  ],
  ['bookmark', 'h-entry', { 'bookmark-of': [THERE], name: ['Worth keeping'] }],
  ['rsvp', 'h-entry', { 'in-reply-to': [THERE], rsvp: ['maybe'] }],
  ['checkin', 'h-entry', { checkin: [CAFE] }],
  [
    'event',
    'h-event',
    { name: ['Picnic'], start: ['2030-06-01T12:00:00+01:00'], end: ['2030-06-02'], location: ['The park'] },
  ],
  [
    'event',
    'h-event',
    {
      name: ['Sale'],
      end: ['2030-06-02'],
      description: ['All must go'],
      featured: ['http://localhost:9/a.jpg'],
    },
  ],
  ['note', 'h-review', { 'read-of': [THERE], item: ['A book'], rating: ['4'] }],
  ['article', 'h-recipe', { name: ['Soup'], summary: ['Warm'], content: ['Boil it'] }],
];
