import axe from 'axe-core';
import { HtmlValidate } from 'html-validate';

const validator = new HtmlValidate({ extends: ['html-validate:standard', 'html-validate:a11y'] });

/** What makes the page in a tab invalid, hard to use or too wide. `html` is what the server sent. */
export async function faultsOf(page, html) {
  const { results } = await validator.validateString(html);
  const { violations } = await page.evaluate(`${axe.source}; axe.run({ preload: false })`);
  const overflow = await page.evaluate('document.documentElement.scrollWidth - innerWidth');
  return [
    ...results.flatMap(({ messages }) =>
      messages.map(({ message, selector }) => `${message} at ${selector}`),
    ),
    ...violations.map(({ id, nodes }) => `${id} at ${nodes[0].html}`),
    ...(overflow > 0 ? [`${overflow} pixels too wide`] : []),
  ];
}
