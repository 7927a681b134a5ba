'use strict';

const { library } = require('haft');

const TRUE = {
  close: 'void xmlFreeDoc(xmlDoc *)',
  root: 'borrowed xmlNode *xmlDocGetRootElement(xmlDoc *)',
  copy: 'owned xmlDoc *xmlCopyDoc(xmlDoc *, int = 1)',
  setText: 'void xmlNodeSetContent(invalidates xmlNode *node, const utf8 *)',
  name: 'owned const utf8 *xmlGetNodePath(xmlNode *)',
  search: 'owned xmlXPathContext *xmlXPathNewContext(parent xmlDoc *document)',
};

/** A small document, whose binding has `changed` in place of some of the true declarations. */
function parse(changed) {
  const { close, root, copy, setText, name, search } = { ...TRUE, ...changed };
  const xml = library('xml2', {
    types: { xmlDoc: () => Document, xmlNode: () => Node, xmlXPathContext: () => Search },
  });
  class Document extends xml.handle('xmlDoc', {
    new: 'owned xmlDoc *xmlParseDoc(const utf8 *)',
    close,
    methods: { root, copy, search },
  }) {}
  class Node extends xml.handle('xmlNode', {
    close: 'void xmlFreeNode(xmlNode *)',
    methods: { first: 'borrowed xmlNode *xmlFirstElementChild(xmlNode *)', setText, path: name },
  }) {}
  class Result extends xml.handle('xmlXPathObject', {
    close: 'void xmlXPathFreeObject(xmlXPathObject *)',
  }) {}
  class Search extends library('xml2', { types: { xmlXPathObject: Result } }).handle(
    'xmlXPathContext',
    {
      close: 'void xmlXPathFreeContext(xmlXPathContext *)',
      methods: {
        find: 'owned xmlXPathObject *xmlXPathEval(const utf8 *, parent xmlXPathContext *)',
      },
    },
  ) {}
  return new Document('<a><b/></a>');
}

module.exports = { parse };
