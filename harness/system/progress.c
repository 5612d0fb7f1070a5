#include "harness/system/progress.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum {
    BAR_CELLS = 24,
    NOT_DRAWN = -1
};

static struct {
    pthread_mutex_t lock;
    char stage[160];
    bool has_bar;
    int percent;
} progress = {.lock = PTHREAD_MUTEX_INITIALIZER, .percent = NOT_DRAWN};

static void erase(void) {
    if (progress.percent != NOT_DRAWN) {
        fputs("\r\033[K", stderr);
        progress.percent = NOT_DRAWN;
    }
}

static void draw(int percent) {
    struct winsize size = {0};
    const int width =
        ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
    char bar[BAR_CELLS + 1] = {0};
    for (int cell = 0; cell < BAR_CELLS; cell++) {
        bar[cell] = cell * 100 < percent * BAR_CELLS ? '#' : '.';
    }
    /* A line that wrapped could not be drawn over. */
    fprintf(stderr, "\r\033[K[%s] %3d%% %.*s", bar, percent, PM_MAX(0, width - BAR_CELLS - 9),
            progress.stage);
    progress.percent = percent;
}

void progress_begin(const char *format, ...) {
    pthread_mutex_lock(&progress.lock);
    va_list values;
    va_start(values, format);
    vsnprintf(progress.stage, sizeof progress.stage, format, values);
    va_end(values);
    progress.has_bar = isatty(STDERR_FILENO);
    if (progress.has_bar) {
        draw(0);
    } else {
        fprintf(stderr, "parsemark: %s\n", progress.stage);
    }
    pthread_mutex_unlock(&progress.lock);
}

void progress_update(double done) {
    const int percent = done > 0 ? (int)(PM_MIN(done, 1) * 100) : 0;
    pthread_mutex_lock(&progress.lock);
    if (progress.has_bar && percent != progress.percent) {
        draw(percent);
    }
    pthread_mutex_unlock(&progress.lock);
}

void progress_end(void) {
    pthread_mutex_lock(&progress.lock);
    erase();
    progress.has_bar = false;
    pthread_mutex_unlock(&progress.lock);
}

void progress_erase(void) {
    pthread_mutex_lock(&progress.lock);
    erase();
    pthread_mutex_unlock(&progress.lock);
}
