/* Stands in front of flex's scanning function, where all its macros are defined. */
#ifndef PM_HOST_FLEX_HOOKS_H
#define PM_HOST_FLEX_HOOKS_H
#ifdef FLEX_SCANNER

#ifdef PM_HOST_PROBES
/* Only preprocessed, to learn what these stand for. */
/* clang-format off */
pm_host_probe_declaration YY_DECL pm_host_probe_end
pm_host_probe_input YY_INPUT(buffer, count, room) pm_host_probe_end
pm_host_probe_stream yyin pm_host_probe_end
pm_host_probe_name yylex pm_host_probe_end
pm_host_probe_error yyerror pm_host_probe_end
#ifdef YY_EXTRA_TYPE
pm_host_probe_extra YY_EXTRA_TYPE pm_host_probe_end
#endif
/* clang-format on */
#endif

#ifdef PM_HOST_REPLACES_INPUT
#undef YY_INPUT
#define YY_INPUT(buffer, count, room) count = pm_host_read(buffer, room)
#endif

#ifdef PM_HOST_IS_REENTRANT
#define PM_HOST_GUTS(member) yyg->member
#else
#define PM_HOST_GUTS(member) member
#endif

#define PM_HOST_CURSOR(at)                                                                         \
    pm_host_cursor_of(YY_CURRENT_BUFFER, at, (long)PM_HOST_GUTS(yy_n_chars), YY_START)

    static pm_host_cursor
    pm_host_cursor_of(YY_BUFFER_STATE pm_buffer, const char *pm_at, long pm_count,
                      int pm_condition) {
    pm_host_cursor pm_cursor = {pm_buffer, 0, -1, pm_condition};
    if (pm_buffer != NULL) {
        pm_cursor.unread = pm_buffer->yy_ch_buf + pm_count - pm_at;
        pm_cursor.held = pm_buffer->yy_fill_buffer ? -1 : (long)pm_buffer->yy_buf_size;
    }
    return pm_cursor;
}

#define PM_HOST_MATCHED pm_host_note_match(PM_HOST_CURSOR(yy_cp), (long)yyleng);
#define PM_HOST_AT_END pm_host_note_match(PM_HOST_CURSOR(PM_HOST_GUTS(yy_c_buf_p)), 0);
#define PM_HOST_RETURNING pm_host_note_return(PM_HOST_CURSOR(PM_HOST_GUTS(yy_c_buf_p)));
#define PM_HOST_INPUT(buffer, count, room)                                                         \
    { YY_INPUT(buffer, count, room); }                                                             \
    pm_host_note_read(YY_CURRENT_BUFFER, buffer, (long)(count))

#ifdef PM_HOST_IS_REENTRANT
#define PM_HOST_SCANNER ((void *)yyscanner)
#define PM_HOST_USE_SCANNER(scanner) struct yyguts_t *yyg = (struct yyguts_t *)(scanner);
#else
#define PM_HOST_SCANNER NULL
#define PM_HOST_USE_SCANNER(scanner)
#endif

/* PM_HOST_CALLED opens the function, and sees every way out of it. */
#ifdef __cplusplus
#define PM_HOST_SPY pm_host::spy()
#define PM_HOST_CALLED                                                                             \
    pm_host_note_call();                                                                           \
    auto pm_host_returning = [&] { PM_HOST_USE_SCANNER(PM_HOST_SCANNER) PM_HOST_RETURNING };       \
    pm_host::on_return<decltype(pm_host_returning)> pm_host_guard = {pm_host_returning};
#else
static void pm_host_returning(void *const *pm_scanner) {
    PM_HOST_USE_SCANNER(*pm_scanner) PM_HOST_RETURNING
}
#define PM_HOST_SPY pm_host_returned_code
#define PM_HOST_CALLED                                                                             \
    void *const pm_host_guard __attribute__((cleanup(pm_host_returning))) =                        \
        (pm_host_note_call(), PM_HOST_SCANNER);
#endif

#endif
#endif
