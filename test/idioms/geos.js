'use strict';
// GEOS, whose every function takes a context: its destructors too.

const { library } = require('haft');

const geos = library('geos_c', {
  types: { GEOSContextHandle_t: () => Context, GEOSGeometry: () => Geometry },
});

const Context = geos.handle('GEOSContextHandle_t', {
  typedef: 'void *',
  new: 'owned GEOSContextHandle_t GEOS_init_r(void)',
  close: 'void GEOS_finish_r(GEOSContextHandle_t)',
  methods: {
    point:
      'owned GEOSGeometry *GEOSGeom_createPointFromXY_r(parent GEOSContextHandle_t, double x, double y)',
    points: `owned GEOSGeometry *GEOSGeom_createCollection_r(parent GEOSContextHandle_t,
      int type = 4, consumed GEOSGeometry **parts, unsigned = length(parts))`,
    count: 'int GEOSGetNumGeometries_r(GEOSContextHandle_t, const GEOSGeometry *)',
    distance:
      'ignored int GEOSDistance_r(GEOSContextHandle_t, const GEOSGeometry *, const GEOSGeometry *, out double *)',
  },
});

const Geometry = geos.handle('GEOSGeometry', {
  close: 'void GEOSGeom_destroy_r(GEOSContextHandle_t, GEOSGeometry *)',
});

module.exports = { Context };
