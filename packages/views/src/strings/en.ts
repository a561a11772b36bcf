import type { PostType } from '#core/notes';
import { ENGLISH_WORDS } from '#core/rendering';

/** Every string that a reader can meet. Each other language has to give all of them. */
export const en = {
  /** For a site whose owner has not chosen these yet. */
  defaults: { name: 'My site', description: 'Notes and articles', author: 'Site owner' },
  menu: {
    label: 'Site',
    archive: 'Archive',
    tags: 'Tags',
    photos: 'Photos',
    search: 'Search',
    admin: 'Admin',
    write: 'Write',
  },
  lists: {
    morePosts: 'More posts',
    newer: 'Newer',
    older: 'Older',
    previous: 'Previous',
    next: 'Next',
    pinned: 'Pinned',
    keepReading: 'Keep reading',
    followTag: 'Follow this tag',
    noPosts: 'Nothing has been published yet.',
    noPhotos: 'No photo has been posted yet.',
    noTags: 'No post has a tag yet.',
    writeFirst: 'Is this site yours? Write a post.',
  },
  search: {
    field: 'Words to find',
    button: 'Search',
    results: 'Search results',
    hint: 'Type some words, or put a phrase in quotes.',
    nothingFound: 'Nothing found. Try fewer or other words.',
    browseTags: 'Browse the tags',
  },
  /** Most of these are labels, which a date, a name or a link follows. */
  post: {
    updated: 'Updated',
    alsoOn: 'Also on',
    by: 'by',
    checkedIn: 'Checked in',
    checkedInAt: 'Checked in at',
    at: 'At',
    until: 'Until',
    anEvent: 'an event',
    notFinished: 'Did not finish:',
    notPublished: 'This is not published yet. Please keep the link to yourself.',
    downloadVideo: 'Download the video',
    downloadAudio: 'Download the audio',
  },
  verbs: {
    'in-reply-to': 'In reply to',
    'like-of': 'Liked',
    'repost-of': 'Reposted',
    'bookmark-of': 'Bookmarked',
  },
  ownAnswers: { yes: 'Going to', no: 'Not going to', maybe: 'Maybe going to', interested: 'Interested in' },
  /** What a post is about, by its property. */
  subjects: {
    'read-of': 'Read:',
    'watch-of': 'Watched:',
    'listen-of': 'Listened to:',
    'play-of': 'Played:',
    item: 'Item:',
    rating: 'Rating:',
    ate: 'Ate:',
    drank: 'Drank:',
    weight: 'Weight:',
    workout: 'Workout:',
    itinerary: 'Journey:',
    ingredient: 'Ingredient:',
  },
  /** The same for what somebody means to read, and for what they have begun. */
  wanted: {
    'read-of': 'Want to read:',
    'watch-of': 'Want to watch:',
    'listen-of': 'Want to listen to:',
    'play-of': 'Want to play:',
  },
  started: {
    'read-of': 'Reading:',
    'watch-of': 'Watching:',
    'listen-of': 'Listening to:',
    'play-of': 'Playing:',
  },
  /** For the name of a post that has no words. */
  postTypes: {
    note: 'Post',
    article: 'Article',
    rsvp: 'RSVP',
    repost: 'Repost',
    like: 'Like',
    reply: 'Reply',
    bookmark: 'Bookmark',
    checkin: 'Check-in',
    video: 'Video',
    audio: 'Audio',
    photo: 'Photo',
    event: 'Event',
  } satisfies Record<PostType, string>,
  responses: {
    label: 'Responses',
    like: 'Liked by',
    repost: 'Reposted by',
    bookmark: 'Bookmarked by',
    mentioned: 'mentioned this',
    /** Between a date and a host. */
    on: 'on',
    accordingTo: (host: string): string => `according to ${host}`,
  },
  /** These follow a name. */
  answers: { yes: 'is going', no: 'is not going', maybe: 'may be going', interested: 'is interested' },
  fediverse: {
    follow: 'Follow from the fediverse:',
    respond: "Or search for this post's address in Mastodon or a similar app, and reply there.",
  },
  respond: {
    title: 'Respond to this post',
    how: 'Reply on your own site, and link to this post. If your site does not send Webmentions, enter the address of your reply here.',
    field: 'The address of your reply',
    send: 'Send',
    thanks: 'Thank you',
    sent: "Your page will be checked for the link. The site's owner may have to approve it before it shows.",
    back: 'Back to the post',
  },
  errors: {
    notFound: 'Not Found',
    notFoundText: 'There is nothing at this address.',
    gone: 'Gone',
    goneText: 'This post has been deleted.',
    failed: 'That did not work',
    latestPosts: 'Latest posts',
    maybeYours: 'Is it a draft or a private post of yours?',
    signIn: 'Sign in',
  },
  content: ENGLISH_WORDS,
};

export type Strings = typeof en;
