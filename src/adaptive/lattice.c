// SPDX-License-Identifier: GPL-2.0
/*
 * Each of k callers learns a set of callers that has itself in it, and of any two
 * such sets one contains the other.  It takes O(k log k) steps.
 *
 * Stupp's sieve calls for this, from Attiya and Fouren, "Adaptive Wait-free
 * Algorithms for Lattice Agreement and Renaming".  A caller takes a name in grid.h,
 * and climbs from that name's leaf of a lopsided tree, where leaf n is O(log n) deep:
 *
 *	root --- spine --- spine --- ...
 *	 |         |         |
 *	 1       2, 3      4 to 7	(a balanced tree of them)
 *
 * It starts with only itself, and at each node adds what has come from both sides.
 *
 * What must hold is that the sets that leave a node are a chain.  Then so are those that
 * come to a node from one side, and there a size stands for a set.  Each side keeps its
 * greatest size in unary, as flags that name who raised them.  At a node a caller:
 *
 *	writes its set in a note, for others to read
 *	raises as many flags on its side as the set has members
 *	reads both sides' sizes, until a round finds that neither has grown
 *	leaves with the union of the notes that the two last flags name
 *
 * Sizes only grow, so the two that it ends with were both true at one moment.  Whoever
 * has a later moment has no less from either side, and that makes the chain.  With P
 * and Q on the left of a node, and R on the right:
 *
 *	                                                  left  right
 *	P comes with {P}, is alone, and leaves with {P}     1     0
 *	R comes with {R}, and reads 1 on the left           1     1
 *	Q comes with {P, Q}, and leaves with {P, Q, R}      2     1
 *	R's round found growth, so it reads again: 2
 *	R reads no more, and with Q's note has {P, Q, R}
 */
#include <linux/kernel.h>

#include "grid.h"
#include "lattice.h"

static unsigned int one_note(const struct wf_lattice *shape)
{
	return 1 + shape->set_words;
}

/*
 * After the grid come rows with a flag for each leaf.  Row 0 is for the left sides
 * of the spine, and row h for nodes of that height.  The right sides come last.
 */
struct wf_lattice wf_lattice_of(unsigned int ids)
{
	struct wf_lattice shape = { ids, wf_grid_diagonals(ids) };
	unsigned int cells = wf_grid_cells(shape.diagonals);

	shape.height = fls(cells + ids);
	shape.words = 2 * cells + shape.height * (BIT(shape.height) + ids);
	shape.set_words = DIV_ROUND_UP(ids, 64);
	shape.note_words = 2 * shape.height * one_note(&shape);
	return shape;
}

static atomic64_t *row_of(const struct wf_agreement *with, unsigned int row)
{
	const struct wf_lattice *shape = with->shape;

	return with->words + 2 * wf_grid_cells(shape->diagonals) + (row << shape->height);
}

/* A note's first word is twice its tag, and one more once the rest has been written. */
static atomic64_t *note_of(const struct wf_agreement *with, unsigned int id, unsigned int note)
{
	return with->notes + id * with->shape->note_words + note * one_note(with->shape);
}

/* Write down what is known. */
void wf_note_write(struct wf_agreement *with, unsigned int note)
{
	atomic64_t *words = note_of(with, with->me, note);
	unsigned int i;

	atomic64_set(&words[0], 2 * with->tag);
	wf_after_store();
	for (i = 0; i < with->shape->set_words; i++)
		atomic64_set(&words[1 + i], with->known.word[i]);
	wf_after_load();
	wf_reg_store(&words[0], 2 * with->tag + 1);
}

/* Returns the empty set if the note has not been written, or is gone. */
struct wf_set wf_note_read(struct wf_agreement *with, unsigned int id, unsigned int note)
{
	const atomic64_t *words = note_of(with, id, note);
	u64 stamp = wf_reg_load(&words[0]), ready = 2 * with->tag + 1;
	struct wf_set set = {};
	unsigned int i;

	if (stamp < ready)
		return set;
	for (i = 0; i < with->shape->set_words; i++)
		set.word[i] = atomic64_read(&words[1 + i]);
	wf_after_load();
	with->over |= atomic64_read(&words[0]) != ready;
	return with->over ? (struct wf_set){} : set;
}

/* Returns whether @side has grown since we last looked. */
static bool look_at(const struct wf_agreement *with, struct wf_lattice_side *side)
{
	unsigned int before = side->size;

	for (; side->size < side->room; side->size++) {
		u64 flag = wf_reg_load(&side->flags[side->size]);

		if (flag >> WF_ID_BITS != with->tag)
			break;
		side->id = wf_id_in(flag);
	}
	return side->size != before;
}

/* Add the greatest set of @side to what is known. */
static noinline_for_stack void learn(struct wf_agreement *with, const struct wf_lattice_side *side,
				     unsigned int note)
{
	struct wf_set set = wf_note_read(with, side->id, note);

	wf_set_unite(&with->known, &set);
}

/* Take what is known through a node.  Each caller leaves a note for the node's @depth. */
static void pass_node(struct wf_agreement *with, unsigned int depth)
{
	struct wf_lattice_side *ours = &with->ours, *theirs = &with->theirs;
	unsigned int i, note = WF_NOTE_RESULT + 1 + depth;
	bool grown;

	if (with->over)
		return;
	wf_note_write(with, note);
	ours->size = wf_set_size(&with->known);
	ours->id = with->me;
	/* From the top, so that the last of a run of flags is always some set's size. */
	for (i = ours->size; i--;)
		wf_reg_store(&ours->flags[i], with->tag << WF_ID_BITS | with->me);

	/* Each round but the last finds another caller. */
	do {
		grown = look_at(with, ours);
		grown |= look_at(with, theirs);
	} while (grown);

	learn(with, ours, note);
	if (theirs->size)
		learn(with, theirs, note);
}

/* The result is what is known, and means nothing if the agreement turns out to be over. */
void wf_lattice_agree(struct wf_agreement *with)
{
	const struct wf_lattice *shape = with->shape;
	unsigned int leaf = 1 + wf_grid_name((void *)with->words, shape->diagonals, with->tag,
					     with->me);
	unsigned int height, spine, top = fls(leaf) - 1;

	with->over = false;
	with->known = (struct wf_set){};
	wf_set_add(&with->known, with->me);
	for (height = 1; height <= top; height++) {
		unsigned int room = BIT(height - 1), first = leaf & ~(room - 1);
		atomic64_t *row = row_of(with, height);

		with->ours = (struct wf_lattice_side){ row + first, room };
		with->theirs = (struct wf_lattice_side){ row + (first ^ room), room };
		pass_node(with, 2 * top + 1 - height);
	}
	for (spine = top + 1; spine--;) {
		struct wf_lattice_side *left = spine == top ? &with->ours : &with->theirs;
		struct wf_lattice_side *right = spine == top ? &with->theirs : &with->ours;

		*left = (struct wf_lattice_side){ row_of(with, 0) + BIT(spine), BIT(spine) };
		*right = (struct wf_lattice_side){
			row_of(with, shape->height) + spine * shape->ids, shape->ids
		};
		pass_node(with, spine);
	}
}
