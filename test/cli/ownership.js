'use strict';
// Who owns what these libraries' functions give, model-labelled from their manuals and headers.
// `notOwned` is for results that a handle must never free: those whose names suggest otherwise.

const list = (names) => names.trim().split(/\s+/);

module.exports = {
  owned: list(`
    sqlite3_malloc sqlite3_malloc64
    sqlite3_open sqlite3_open16 sqlite3_open_v2 sqlite3_prepare sqlite3_prepare_v2 sqlite3_prepare_v3
    sqlite3_prepare16 sqlite3_prepare16_v2 sqlite3_prepare16_v3
    sqlite3_value_dup sqlite3_blob_open sqlite3_backup_init
    ZSTD_createCCtx ZSTD_createCStream ZSTD_createDCtx ZSTD_createDStream ZSTD_createCDict
    ZSTD_createDDict
    cairo_create cairo_copy_clip_rectangle_list cairo_copy_path cairo_copy_path_flat
    cairo_surface_create_similar cairo_surface_create_similar_image
    cairo_surface_create_for_rectangle cairo_surface_create_observer cairo_image_surface_create
    cairo_image_surface_create_from_png cairo_image_surface_create_from_png_stream
    cairo_recording_surface_create cairo_pattern_create_rgb
    cairo_pattern_create_rgba cairo_pattern_create_for_surface cairo_pattern_create_linear
    cairo_pattern_create_radial cairo_pattern_create_mesh cairo_font_options_create
    cairo_font_options_copy cairo_toy_font_face_create cairo_user_font_face_create
    cairo_scaled_font_create cairo_region_create cairo_region_create_rectangle
    cairo_region_create_rectangles cairo_region_copy
    gzopen fopen
    yaml_parser_initialize yaml_emitter_initialize yaml_alias_event_initialize
    yaml_stream_start_event_initialize yaml_stream_end_event_initialize
    yaml_document_end_event_initialize yaml_scalar_event_initialize
    yaml_sequence_start_event_initialize yaml_sequence_end_event_initialize
    yaml_mapping_start_event_initialize yaml_mapping_end_event_initialize
    archive_read_new archive_read_disk_new archive_write_new archive_write_disk_new
    archive_match_new
    XML_ParserCreate XML_ParserCreateNS XML_ParserCreate_MM
    xmlBufferCreate xmlBufferCreateSize xmlCopyDtd xmlNewDoc xmlCopyDoc xmlCopyNamespace
    xmlNewText xmlNewPI xmlNewTextLen xmlNewComment xmlCopyNode xmlDOMWrapNewCtxt`),
  borrowed: list(`
    cairo_get_font_face cairo_get_scaled_font cairo_get_source cairo_get_target
    cairo_get_group_target cairo_surface_get_device cairo_pattern_get_surface
    cairo_scaled_font_get_font_face sqlite3_db_filename sqlite3_vtab_rhs_value
    yaml_document_get_node yaml_document_get_root_node`),
  static: [],
  notOwned: list(`
    sqlite3_mutex_alloc sqlite3_next_stmt sqlite3_db_handle sqlite3_vfs_find
    sqlite3_column_value sqlite3_str_value cairo_surface_map_to_image archive_read_next_header
    xmlNewChild xmlNewTextChild xmlNewProp xmlNewNsProp xmlNewNs
    xmlCreateIntSubset xmlAddChild xmlSetProp`),
  close: list(`
    sqlite3_close sqlite3_free_filename sqlite3_finalize sqlite3_value_free sqlite3_blob_close
    sqlite3_mutex_free sqlite3_backup_finish sqlite3_free
    ZSTD_freeCCtx ZSTD_freeDCtx ZSTD_freeCDict ZSTD_freeDDict
    cairo_destroy cairo_surface_destroy cairo_pattern_destroy cairo_rectangle_list_destroy
    cairo_font_options_destroy cairo_font_face_destroy cairo_scaled_font_destroy
    cairo_path_destroy cairo_device_destroy cairo_region_destroy
    gzclose archive_free archive_read_free archive_write_free archive_match_free XML_ParserFree
    yaml_token_delete yaml_event_delete yaml_document_delete yaml_parser_delete yaml_emitter_delete
    xmlBufferFree xmlFreeDtd xmlFreeDoc xmlFreeNs xmlFreeNode xmlFreeProp xmlDOMWrapFreeCtxt
    fclose xmlOutputBufferClose xmlFreeParserInputBuffer xmlFreeParserCtxt xmlFreeEnumeration
    xmlFreeElementContent`),
  ref: list(`
    cairo_reference cairo_surface_reference cairo_pattern_reference cairo_font_face_reference
    cairo_scaled_font_reference cairo_device_reference cairo_region_reference`),
  /** They free or take over an argument, so as plain methods they would free it twice. */
  consuming: list(`
    sqlite3_close_v2 sqlite3_str_finish ZSTD_freeCStream ZSTD_freeDStream cairo_surface_unmap_image
    gzclose_r gzclose_w XML_FreeContentModel yaml_emitter_emit xmlAddChild xmlDocSetRootElement
    xmlFreeNodeList xmlRemoveProp`),
};
