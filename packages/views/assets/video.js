// Puts a video's player in the place of its link, once the reader asks for it. Until then nothing is loaded.
document.addEventListener('click', (event) => {
  const link = event.target.closest('a.video-player');
  const wantsNewTab = event.ctrlKey || event.metaKey || event.shiftKey;
  if (!link || wantsNewTab) return;
  event.preventDefault();

  const frame = document.createElement('iframe');
  frame.className = 'video-player';
  frame.title = link.querySelector('b').textContent;
  frame.allow = 'autoplay; encrypted-media; fullscreen; picture-in-picture';
  // Any host can pass for PeerTube, so the player may not lead the page elsewhere.
  frame.sandbox =
    'allow-scripts allow-same-origin allow-popups allow-popups-to-escape-sandbox allow-presentation';
  frame.src = link.dataset.player;
  link.replaceWith(frame);
  frame.focus();
});
