// libxml2: parse a document, query it with XPath, and walk its nodes through their public fields.
import { enumeration, flags, library, status, struct } from 'haft';

const message = ['const xmlError *xmlGetLastError(void)', '->message'];

const xml = library('xml2', {
  init: 'void xmlInitParser(void)',
  free: 'void (*xmlFree)(void *)',
  types: {
    xmlDoc: () => Document,
    xmlNode: () => Node,
    Item: () => Item,
    xmlXPathObject: () => XPathResult,
    xmlNodeSet: () => NodeSet,
    xmlError: struct({ domain: 'int', code: 'int', message: 'nullable char *' }),
    parsed: status('xmlDoc *', { message }),
    evaluated: status('xmlXPathObject *', { message }),
    xmlParserOption: flags('int', { noError: 32, noWarning: 64, noBlanks: 256, noNet: 2048 }),
    xmlElementType: enumeration('int', {
      element: 1,
      attribute: 2,
      text: 3,
      cdata: 4,
      instruction: 7,
      comment: 8,
      document: 9,
      namespace: 18,
    }),
  },
});

/** A parsed document. It owns its nodes: they expire when it closes. */
export class Document extends xml.handle('xmlDoc', {
  new: 'owned parsed xmlReadMemory(const char *source, int = length(source), const char *url = NULL, const char *encoding = "UTF-8", xmlParserOption options)',
  close: 'void xmlFreeDoc(xmlDoc *)',
  methods: { root: 'borrowed nullable xmlNode *xmlDocGetRootElement(const xmlDoc *)' },
}) {}

/** What XPath can select. libxml2 passes namespaces off as nodes, though only `type` is shared. */
export class Item extends xml.handle('xmlNode', {
  fields: { _private: 'ignored void *', type: 'xmlElementType' },
  discriminator: 'type',
  methods: { text: 'owned nullable utf8 *xmlNodeGetContent(const xmlNode *)' },
}) {}

/** A node of the tree. */
export class Node extends xml.handle('xmlNode', {
  extends: Item,
  when: ['element', 'attribute', 'text', 'cdata', 'instruction', 'comment', 'document'],
  fields: {
    name: 'nullable const utf8 *',
    children: 'borrowed sibling nullable xmlNode *',
    last: 'borrowed sibling nullable xmlNode *',
    parent: 'borrowed sibling nullable xmlNode *',
    next: 'borrowed sibling nullable xmlNode *',
    prev: 'borrowed sibling nullable xmlNode *',
  },
  methods: {
    attribute: 'owned nullable utf8 *xmlGetProp(const xmlNode *, const utf8 *name)',
    path: 'owned nullable utf8 *xmlGetNodePath(const xmlNode *)',
  },
}) {}

/** Evaluates XPath expressions over one document. */
export class XPath extends xml.handle('xmlXPathContext', {
  new: 'owned xmlXPathContext *xmlXPathNewContext(parent xmlDoc *)',
  close: 'void xmlXPathFreeContext(xmlXPathContext *)',
  methods: {
    evaluate: 'owned evaluated xmlXPathEval(const utf8 *expression, sibling xmlXPathContext *)',
  },
}) {}

/** The value of an expression. `nodesetval` is null unless it selects nodes. */
export class XPathResult extends xml.handle('xmlXPathObject', {
  close: 'void xmlXPathFreeObject(xmlXPathObject *)',
  fields: { type: 'ignored int', nodesetval: 'borrowed nullable xmlNodeSet *' },
  methods: {
    number: 'double xmlXPathCastToNumber(xmlXPathObject *)',
    text: 'owned utf8 *xmlXPathCastToString(xmlXPathObject *)',
  },
}) {}

/** The items that an expression selected. A handle first met here expires with the result. */
export class NodeSet extends xml.handle('xmlNodeSet', {
  fields: { nodeNr: 'int = length(nodeTab)', nodeMax: 'ignored int', nodeTab: 'borrowed Item **' },
}) {}
