#include "optimize/ipopt_lock.h"

#include <pthread.h>
#include <time.h>

enum {
    NANOSECONDS_BETWEEN_POLLS = 5000000,
    NANOSECONDS_PER_SECOND = 1000000000
};

static pthread_mutex_t guard = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t has_moved = PTHREAD_COND_INITIALIZER;
static ipopt_turn *head;

/* The link that points at `turn`; for NULL, the end of the queue. */
static ipopt_turn **link_to(const ipopt_turn *turn) {
    ipopt_turn **link = &head;
    while (*link != turn) {
        link = &(*link)->next;
    }
    return link;
}

static bool wait_briefly(const ipopt_turn *turn) {
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_nsec += NANOSECONDS_BETWEEN_POLLS;
    until.tv_sec += until.tv_nsec / NANOSECONDS_PER_SECOND;
    until.tv_nsec %= NANOSECONDS_PER_SECOND;
    pthread_mutex_lock(&guard);
    while (head != turn && pthread_cond_timedwait(&has_moved, &guard, &until) == 0) {
    }
    bool is_first = head == turn;
    pthread_mutex_unlock(&guard);
    return is_first;
}

bool ipopt_wait(ipopt_turn *turn, spk_problem *problem) {
    turn->next = NULL;
    pthread_mutex_lock(&guard);
    *link_to(NULL) = turn;
    pthread_mutex_unlock(&guard);
    while (!spk_problem_should_stop(problem)) {
        if (wait_briefly(turn)) {
            return true;
        }
    }
    return false;
}

void ipopt_leave(ipopt_turn *turn) {
    pthread_mutex_lock(&guard);
    *link_to(turn) = turn->next;
    pthread_cond_broadcast(&has_moved);
    pthread_mutex_unlock(&guard);
}
