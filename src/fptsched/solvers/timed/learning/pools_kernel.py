"""Time-tabling that can say why: these options were sure to be under way from one moment to another."""

from typing import Any

import numpy as np

from fptsched.runtime.arrays import Bytes, Index, Ints
from fptsched.runtime.kernels import Backend, Kernel
from fptsched.runtime.links_kernel import Links
from fptsched.solvers.timed.learning.trail_kernel import PROFILE, Trail, bound_of, literal
from fptsched.solvers.timed.propagation.profile_kernel import Profile
from fptsched.solvers.timed.propagation.ranges_kernel import NONE, SURE

_SLICES = 60
_SHORT_HOPS = 3  # of a user's own length, up to which it passes a step one moment at a time


class Pools(Kernel):
    trail: Trail
    profile: Profile
    point: Index  # of each user's start
    offset: Ints
    length: Ints
    gate: Index
    pool_of: Index
    users_at: Links  # for each point, those whose start or gate it is
    moved: Bytes  # whether each has changed since its pool last ran
    grown: Ints  # for each pool, a bit for each slice of time in which a sure part has grown since then
    slice_bits: int
    in_hand: int  # the pool whose profile stands, but for what has grown; or NONE
    # For each entry of the trail that it causes:
    pool: Index
    guard: Index  # the place of the guard bit of the resource that ran short
    since: Ints  # the first moment at which it did, and the last
    until: Ints
    # The users that an explanation may name:
    culprit: Index
    known_at: Index

    def __init__(self, backend: Backend, trail: Trail, formula: Any) -> None:
        super().__init__(backend)
        needs, users = [[user.need for user in own] for own in formula.users], [u for own in formula.users for u in own]
        self.trail, self.profile = trail, Profile(backend, formula.network.pools, needs, formula.network.far)
        self.point = np.array([user.start.point for user in users], np.int32)
        self.gate = np.array([user.gate for user in users], np.int32)
        self.offset = backend.array([user.start.offset for user in users])
        self.length = backend.array([user.length for user in users])
        self.pool, self.guard = np.zeros((2, len(trail.gained)), np.int32)
        self.since, self.until = backend.scratch(2, len(trail.gained))
        self.culprit, self.known_at = np.zeros((2, len(users)), np.int32)
        self.pool_of = np.repeat(np.arange(len(needs), dtype=np.int32), np.diff(self.profile.first))
        users_at: list[list[int]] = [[] for _ in formula.network.spans]
        for at, user in enumerate(users):
            for point in {user.start.point, user.gate} - {SURE}:
                users_at[point].append(at)
        self.users_at, self.moved = Links(backend, users_at), np.ones(len(users), np.uint8)
        self.grown, self.in_hand = backend.array([-1] * len(needs)), NONE
        last_end = max((self._last_start(user) + self.length[user] for user in range(len(users))), default=0)
        self.slice_bits = (int(last_end) // _SLICES).bit_length()

    def _slices(self, begin: int, end: int) -> int:
        """Of a stretch that is not empty."""
        return (2 << ((end - 1) >> self.slice_bits)) - (1 << (begin >> self.slice_bits))

    def note(self, entry: int) -> bool:
        """Returns whether the entry concerns a pool."""
        bound, first = bound_of(self.trail.gained[entry]), self.users_at.first[bound_of(self.trail.gained[entry]) >> 1]
        for link in range(first, self.users_at.first[(bound >> 1) + 1]):
            user = self.users_at.items[link]
            begin, end, self.moved[user] = self._last_start(user), self._first_start(user) + self.length[user], 1
            if bound == 2 * self.point[user]:
                begin = max(begin, self.trail.before[entry] + self.offset[user] + self.length[user])
            elif bound == 2 * self.point[user] + 1:
                end = min(end, self.offset[user] - self.trail.before[entry])
            if begin < end and self.trail.low[2 * self.gate[user]]:
                self.grown[self.pool_of[user]] |= self._slices(begin, end)
        return first < self.users_at.first[(bound >> 1) + 1]

    def _first_start(self, user: int) -> int:
        return self.trail.low[2 * self.point[user]] + self.offset[user]

    def _last_start(self, user: int) -> int:
        return self.offset[user] - self.trail.low[2 * self.point[user] + 1]

    def _ends_after(self, user: int, moment: int) -> int:
        return literal(2 * self.point[user], moment + 1 - self.length[user] - self.offset[user])

    def _starts_by(self, user: int, moment: int) -> int:
        return literal(2 * self.point[user] + 1, self.offset[user] - moment)

    def _conclude(self, own: int, user: int, pool: int, short: int, since: int, until: int) -> bool:
        at = self.trail.size
        self.pool[at], self.guard[at], self.since[at], self.until[at] = pool, short.bit_length() - 1, since, until
        return self.trail.lift(own, PROFILE, user)

    def _rebuild(self, pool: int) -> bool:
        profile: Profile = self.profile
        for user in range(profile.first[pool], profile.first[pool + 1]):
            start, end = self._last_start(user), self._first_start(user) + self.length[user]
            end = end if self.trail.low[2 * self.gate[user]] else start
            profile.moment[2 * user], profile.moment[2 * user + 1] = end, start
        self.trail.work += 4 * int(profile.first[pool + 1] - profile.first[pool])
        step, self.in_hand = profile.build(pool), pool
        if step == NONE:
            return True
        moment = profile.begin[step]
        return self._conclude(literal(2 * SURE + 1, 0), NONE, pool, profile.short, moment, moment)

    def propagate(self, pool: int) -> bool:
        """Only for the users that have moved, or at whose first or last place the profile has grown."""
        profile: Profile = self.profile
        low: Ints = self.trail.low
        grown, self.grown[pool] = self.grown[pool], 0
        if (grown or self.in_hand != pool) and not self._rebuild(pool):
            return False
        self.trail.work += 2 * int(profile.first[pool + 1] - profile.first[pool])
        for user in range(profile.first[pool], profile.first[pool + 1]):
            first, last, length = self._first_start(user), self._last_start(user), self.length[user]
            concerned, self.moved[user] = grown | -int(self.moved[user]), 0
            early, late = concerned & self._slices(first, first + length), concerned & self._slices(last, last + length)
            if not (early | late):
                continue
            self.trail.work += 6
            if low[2 * self.gate[user]]:
                if first < last and ((early and not self._push(pool, user)) or (late and not self._pull(pool, user))):
                    return False
            elif low[2 * self.gate[user] + 1] and last < first + length and not self._try_option(pool, user):
                return False
        return True

    def _push(self, pool: int, user: int) -> bool:
        profile: Profile = self.profile
        start, length = self._first_start(user), self.length[user]
        step = profile.step_at(start, 2 * user)
        while profile.begin[step] < start + length:
            short, end = profile.lacking(profile.guards[pool], user, step, profile.need[user]), profile.begin[step + 1]
            while short and start < end:
                since = min(end, start + length) - 1
                start = since + 1 if end - start <= _SHORT_HOPS * length else end
                if not self._conclude(self._ends_after(user, start + length - 1), user, pool, short, since, start - 1):
                    return False
            step += 1
        return True

    def _pull(self, pool: int, user: int) -> bool:
        profile: Profile = self.profile
        end, length = self._last_start(user) + self.length[user], self.length[user]
        step = profile.step_at(end - 1, 2 * user + 1)
        while profile.begin[step + 1] > end - length:
            short, begin = profile.lacking(profile.guards[pool], user, step, profile.need[user]), profile.begin[step]
            while short and end > begin:
                until = max(begin, end - length)
                end = until if end - begin <= _SHORT_HOPS * length else begin
                if not self._conclude(self._starts_by(user, end - length), user, pool, short, end, until):
                    return False
            step -= 1
        return True

    def _try_option(self, pool: int, user: int) -> bool:
        """It is shut if its own sure part would not fit."""
        profile: Profile = self.profile
        moment, end = self._last_start(user), self._first_start(user) + self.length[user]
        step = profile.step_at(moment, 2 * user + 1)
        while moment < end:
            short = profile.lacking(profile.guards[pool], user, step, profile.need[user])
            if short:
                return self._conclude(literal(2 * self.gate[user] + 1, 0), user, pool, short, moment, moment)
            step += 1
            moment = profile.begin[step]
        return True

    def _amount(self, word: int, entry: int) -> int:
        bits = self.profile.bits[self.pool[entry]]
        return word >> (int(self.guard[entry]) - bits) & ((1 << bits) - 1)

    def explain(self, entry: int) -> None:
        trail: Trail = self.trail
        user, bound = trail.cause[entry], bound_of(trail.gained[entry])
        left = self._amount(self.profile.supply[self.pool[entry]], entry)
        if user != NONE:
            left -= self._amount(self.profile.need[user], entry)
            if bound != 2 * self.point[user] + 1:
                trail.tell(self._ends_after(user, self.since[entry]))
            if bound != 2 * self.point[user]:
                trail.tell(self._starts_by(user, self.until[entry]))
            if bound >> 1 == self.point[user]:
                trail.tell(literal(2 * self.gate[user], 1))
        count = self._find_culprits(entry)
        for at in range(count):
            left -= self._amount(self.profile.need[self.culprit[at]], entry)
        for at in range(count):  # those that are not needed are let off, the latest first
            other = self.culprit[at]
            amount = self._amount(self.profile.need[other], entry)
            if left + amount < 0:
                left += amount
            else:
                trail.tell(self._starts_by(other, self.since[entry]))
                trail.tell(self._ends_after(other, self.until[entry]))
                trail.tell(literal(2 * self.gate[other], 1))

    def _find_culprits(self, entry: int) -> int:
        """The others that were known by then to hold the resource throughout. Returns their number."""
        trail: Trail = self.trail
        profile: Profile = self.profile
        pool, count = self.pool[entry], 0
        for user in range(profile.first[pool], profile.first[pool + 1]):
            begun, lasts = self._starts_by(user, self.since[entry]), self._ends_after(user, self.until[entry])
            if trail.holds(begun) and trail.holds(lasts) and user != trail.cause[entry]:
                taken = literal(2 * self.gate[user], 1)
                if trail.holds(taken) and self._amount(profile.need[user], entry):
                    known_at, place = max(trail.entry_of(begun), trail.entry_of(lasts), trail.entry_of(taken)), count
                    if known_at < entry:
                        while place and self.known_at[place - 1] < known_at:
                            self.known_at[place], self.culprit[place] = (
                                self.known_at[place - 1],
                                self.culprit[place - 1],
                            )
                            place -= 1
                        self.known_at[place], self.culprit[place], count = known_at, user, count + 1
        trail.work += 2 * int(profile.first[pool + 1] - profile.first[pool])
        return count
