/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Named fields of a struct of statistics, each a sum, a minimum or a maximum.
 *
 * A field is a u64 or an s64, or an array of them.  It is a sum unless the declaration of its
 * object names it in WF_MINIMUM() or WF_MAXIMUM().  An update is a list of WF_ADD(), WF_MIN() and
 * WF_MAX().  None of these is an expression: each is only an argument for an object's macros.
 *
 * A sum starts at 0 and wraps.  A minimum or maximum compares as its type does.  Until its first
 * value a minimum reads U64_MAX or S64_MAX, and a maximum 0 or S64_MIN.
 */
#ifndef _WAITFREE_FIELDS_H
#define _WAITFREE_FIELDS_H

#include <waitfree/private/changes.h>

/**
 * WF_MINIMUM() - declare that a field keeps the least value that it is given
 * @field: a member of the struct.  If it is an array, each element is a minimum.
 */
#define WF_MINIMUM(field)	(__WF_EXTREME, WF_FIELD_MIN, field)

/**
 * WF_MAXIMUM() - declare that a field keeps the greatest value that it is given
 * @field: a member of the struct.  If it is an array, each element is a maximum.
 */
#define WF_MAXIMUM(field)	(__WF_EXTREME, WF_FIELD_MAX, field)

/**
 * WF_ADD() - add to a sum, as one part of an update
 * @field: a member of the struct, or an element of one, whose index may be a variable
 * @amount: of either sign.  It is converted to the type of the field, so widen a u32 to negate it.
 */
#define WF_ADD(field, amount)	(__WF_CHANGE, WF_FIELD_SUM, field, amount)

/**
 * WF_MIN() - lower a minimum, as one part of an update
 * @field: as for WF_ADD()
 * @value: replaces the minimum if it is less
 */
#define WF_MIN(field, value)	(__WF_CHANGE, WF_FIELD_MIN, field, value)

/**
 * WF_MAX() - raise a maximum, as one part of an update
 * @field: as for WF_ADD()
 * @value: replaces the maximum if it is greater
 */
#define WF_MAX(field, value)	(__WF_CHANGE, WF_FIELD_MAX, field, value)

#endif /* _WAITFREE_FIELDS_H */
