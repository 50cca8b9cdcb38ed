"""What a job is worth once time has a price. Time is cut into buckets, each with one price a unit."""

import numpy as np

from fptsched.runtime.arrays import Ints, Ints2
from fptsched.runtime.kernels import Backend, Kernel, entry
from fptsched.solvers.one_machine.jobs_kernel import Jobs


class Tariff(Kernel):
    """Moments count from `origin`. Bucket b holds the ends in (b·width, (b + 1)·width]."""

    origin: int
    width: int
    price: Ints  # with one bucket to spare, for the very end
    paid: Ints  # for all the buckets before each

    def __init__(self, backend: Backend, origin: int, width: int) -> None:
        super().__init__(backend)
        self.origin, self.width = origin, width

    def set(self, price: Ints) -> None:
        zero = self.backend.zeros(1)
        self.price, self.paid = np.append(price, zero), np.append(zero, np.cumsum(price) * self.width)

    def bucket_of(self, end: int) -> int:
        return max(0, (end - 1) // self.width)

    def paid_until(self, moment: int) -> int:
        bucket = moment // self.width
        return self.paid[bucket] + self.price[bucket] * (moment - bucket * self.width)

    def between(self, begin: int, end: int) -> int:
        return self.paid_until(end) - self.paid_until(begin)

    def after(self, moment: int) -> int:
        return self.paid[len(self.paid) - 1] - self.paid_until(moment)

    def cheapest_end(self, time: int, low: int, high: int) -> int:
        """The end in low..high, within one bucket, of the cheapest `time` units in one piece."""
        kink = min(high, max(low, (high - time) // self.width * self.width + time))
        best, chosen = self.between(low - time, low), low
        if kink > low and self.between(kink - time, kink) < best:
            best, chosen = self.between(kink - time, kink), kink
        return high if high > chosen and self.between(high - time, high) < best else chosen


class Basket(Kernel):
    """The cheapest units of time seen so far, up to a job's length, in order of price."""

    bucket: Ints
    amount: Ints
    count: int
    units: int
    spent: int

    def __init__(self, backend: Backend, buckets: int) -> None:
        super().__init__(backend)
        self.bucket, self.amount = backend.zeros(2, buckets + 1)

    def empty(self) -> None:
        self.count = self.units = self.spent = 0

    def offer(self, price: Ints, bucket: int, amount: int, wanted: int) -> None:
        place = self.count
        while place and price[self.bucket[place - 1]] > price[bucket]:
            self.bucket[place], self.amount[place] = self.bucket[place - 1], self.amount[place - 1]
            place -= 1
        self.bucket[place], self.amount[place] = bucket, amount
        self.count, self.units, self.spent = self.count + 1, self.units + amount, self.spent + amount * price[bucket]
        while self.units > wanted:
            last = self.count - 1
            surplus = min(self.units - wanted, self.amount[last])
            self.amount[last] -= surplus
            self.units, self.spent = self.units - surplus, self.spent - surplus * price[self.bucket[last]]
            if self.amount[last] == 0:
                self.count = last


class NetCosts(Kernel):
    """A job's net cost is its own, with the price of the time that it takes. All ends in a bucket cost as its first."""

    jobs: Jobs
    tariff: Tariff
    basket: Basket
    broken: bool  # whether a job may take its cheapest units between its release and its end
    never: int
    own: int  # of the last end that was tried: the job's own cost, the price of its time, and that end
    spent: int
    end: int

    def __init__(self, backend: Backend, jobs: Jobs, tariff: Tariff, broken: bool, never: int) -> None:
        super().__init__(backend)
        self.jobs, self.tariff, self.broken, self.never = jobs, tariff, broken, never
        self.basket = Basket(backend, len(tariff.price))

    def _begin(self, job: int) -> int:
        """Returns the first bucket that concerns the job."""
        self.basket.empty()
        return self.tariff.bucket_of(
            self.jobs.release[job] - self.tariff.origin + (0 if self.broken else self.jobs.time[job])
        )

    def _beyond(self, job: int) -> int:
        return 0 if self.stopped() else self.tariff.bucket_of(self.jobs.latest[job] - self.tariff.origin) + 1

    def _ends_in(self, job: int, bucket: int) -> bool:
        """Whether the job can end in the bucket, and if so at what cost. Buckets must come in order."""
        tariff: Tariff = self.tariff
        time, release = self.jobs.time[job], self.jobs.release[job] - tariff.origin
        low = max(release + time, bucket * tariff.width + int(bucket > 0))
        high = min(self.jobs.latest[job] - tariff.origin, (bucket + 1) * tariff.width)
        if self.broken:
            self.basket.offer(tariff.price, bucket, high - max(release, bucket * tariff.width), time)
        if low > high:
            return False
        self.own = self.jobs.cost(job, low + tariff.origin)
        self.end = high if self.broken else tariff.cheapest_end(time, low, high)
        self.spent = self.basket.spent if self.broken else tariff.between(self.end - time, self.end)
        return True

    @entry
    def least(self, best: Ints) -> None:
        """best[j]: the least net cost of job j."""
        for job in range(self.jobs.count):
            best[job] = self.never
            for bucket in range(self._begin(job), self._beyond(job)):
                if self._ends_in(job, bucket):
                    if self.own >= best[job]:  # later ends cost no less
                        break
                    best[job] = min(best[job], self.own + self.spent)

    @entry
    def tabulate(self, table: Ints2) -> None:
        """table[b, j]: the least net cost of job j with an end in bucket b or later."""
        for job in range(self.jobs.count):
            for bucket in range(len(table)):
                table[bucket, job] = self.never
            for bucket in range(self._begin(job), self._beyond(job)):
                if self._ends_in(job, bucket):
                    table[bucket, job] = self.own + self.spent
            for bucket in range(len(table) - 2, -1, -1):
                table[bucket, job] = min(table[bucket, job], table[bucket + 1, job])

    @entry
    def book(self, copies: Ints, best: Ints, usage: Ints) -> None:
        """Add to `usage` the time that so many copies of each job take at their least net cost."""
        for job in range(self.jobs.count):
            for bucket in range(self._begin(job), self._beyond(job) if copies[job] else 0):
                if self._ends_in(job, bucket) and self.own + self.spent == best[job]:
                    self._take(self.jobs.time[job], copies[job], usage)
                    break

    def _take(self, time: int, copies: int, usage: Ints) -> None:
        width, start = self.tariff.width, self.end - time
        if self.broken:
            for place in range(self.basket.count):
                usage[self.basket.bucket[place]] += self.basket.amount[place] * copies
        else:
            for bucket in range(start // width, self.tariff.bucket_of(self.end) + 1):
                usage[bucket] += (min(self.end, (bucket + 1) * width) - max(start, bucket * width)) * copies
