'use strict';

const assert = require('node:assert/strict');
const { assertNoLeak, closeAfterEach, example } = require('./support');

const { Document, Node, XPath } = example('libxml2');

// The document is written from this data, so the data is the answer to every query.
const books = Array.from({ length: 50 }, (_, i) => ({
  year: 1950 + ((i * 37) % 70),
  title: `Côte ${i} & <more>`,
}));
const escape = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
const element = ({ year, title }) => `<book year="${year}"><title>${escape(title)}</title></book>`;
const source = `<shelf xmlns:x="urn:x">\n${books.map(element).join('\n')}<!--end--></shelf>`;

describe('the libxml2 example', () => {
  const use = closeAfterEach();
  const parse = (text) => use(new Document(text, ['noBlanks', 'noNet', 'noError']));

  it('walks the nodes', () => {
    const root = parse(source).root();
    const walked = [];
    for (let node = root.children; node.type === 'element'; node = node.next) {
      assert.equal(node.parent, root);
      walked.push({ year: Number(node.attribute('year')), title: node.children.text() });
    }
    assert.deepEqual(walked, books);
    assert.deepEqual([root.name, root.prev, root.attribute('year')], ['shelf', null, null]);
    assert.deepEqual([root.last.type, root.last.text()], ['comment', 'end']);
    assert.equal(root.last.prev.path(), '/shelf/book[50]');
    assert.equal(root.parent.type, 'document');
  });

  it('selects the nodes that a filter selects', () => {
    const { nodesetval } = new XPath(parse(source)).evaluate('//book[@year > 2000]/title');
    assert.deepEqual(
      nodesetval.nodeTab.map((node) => node.text()),
      books.filter(({ year }) => year > 2000).map(({ title }) => title),
    );
  });

  it('computes numbers and strings, and selects nothing', () => {
    const xpath = new XPath(parse(source));
    const sum = xpath.evaluate('sum(//@year)');
    assert.equal(
      sum.number(),
      books.reduce((total, { year }) => total + year, 0),
    );
    assert.equal(sum.nodesetval, null);
    assert.equal(xpath.evaluate('//book[3]/title').text(), books[2].title);
    assert.deepEqual(xpath.evaluate('//magazine').nodesetval.nodeTab, []);
  });

  it('does not take a namespace for a node', () => {
    const { nodesetval } = new XPath(parse(source)).evaluate('/shelf | /shelf/namespace::x');
    const kinds = nodesetval.nodeTab.map((item) => [item.type, Node.is(item)]);
    assert.deepEqual(Object.fromEntries(kinds), {
      element: true,
      namespace: false,
    });
  });

  it("reports failures in libxml2's words", () => {
    assert.throws(() => parse('<a></b>'), { code: 'ERR_HAFT_CALL', message: /tag mismatch/ });
  });

  it('frees everything with the document', () =>
    assertNoLeak(() => {
      const document = parse(source);
      const walked = document.root().children.next;
      const selected = new XPath(document).evaluate('//title').nodesetval.nodeTab[0];
      document.close();
      assert.throws(() => walked.name, { code: 'ERR_HAFT_CLOSED' });
      assert.throws(() => selected.text(), { code: 'ERR_HAFT_CLOSED' });
    }));
});
