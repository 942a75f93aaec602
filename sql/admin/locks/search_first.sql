select
    set_config(
        'search_path', quote_ident(:schema) || ', ' || current_setting('search_path'), false
    );
