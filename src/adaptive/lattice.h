/* SPDX-License-Identifier: GPL-2.0 */
/* One-shot lattice agreement, for the copies of a sieve.  lattice.c has the algorithm. */
#ifndef _WF_LATTICE_H
#define _WF_LATTICE_H

#include "register.h"
#include "set.h"

/* The shape of every agreement among so many ids. */
struct wf_lattice {
	unsigned int ids;
	unsigned int diagonals;
	unsigned int height;
	unsigned int words;		/* of one agreement */
	unsigned int set_words;
	unsigned int note_words;	/* of all the notes of one id */
};

/* One side of a node.  Flag i names an id that came with a set of more than i. */
struct wf_lattice_side {
	atomic64_t *flags;
	unsigned int room;
	unsigned int size;	/* the greatest that we have seen */
	unsigned int id;	/* who came with that */
};

/*
 * One id's part in the agreement with this @tag.  A note is a set that its id alone
 * writes, and a sieve has one lot of them for all of its copies.  So a note can be
 * gone when it is wanted.  Its id is then in a later copy, and this one is over.
 *
 * It is too large for the stack of the snapshots, whose deepest call this is.
 */
struct wf_agreement {
	const struct wf_lattice *shape;
	atomic64_t *words;
	atomic64_t *notes;
	u64 tag;
	unsigned int me;
	bool over;
	struct wf_set known;
	struct wf_lattice_side ours, theirs;
};

/* The agreement leaves this note to its caller. */
#define WF_NOTE_RESULT	0

struct wf_lattice wf_lattice_of(unsigned int ids);
void wf_note_write(struct wf_agreement *with, unsigned int note);
struct wf_set wf_note_read(struct wf_agreement *with, unsigned int id, unsigned int note);
void wf_lattice_agree(struct wf_agreement *with);

#endif /* _WF_LATTICE_H */
