// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_DELAY_HISTOGRAM_H
#define TSCH_DELAY_HISTOGRAM_H

#include "ns3/tsch-flat-map.h"
#include "ns3/tsch-result-tables.h"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <string>
#include <vector>

namespace ns3::tsch
{

/// Delays in buckets under 0.4% wide, so that quantiles need no memory for each packet.
class DelayHistogram
{
  public:
    void Add(int64_t delayNs)
    {
        const auto delayUs = static_cast<uint64_t>(delayNs / 1000);
        const int shift = std::max(static_cast<int>(std::bit_width(delayUs)) - SIGNIFICANT_BITS, 0);
        Add({static_cast<uint32_t>((shift << (SIGNIFICANT_BITS - 1)) + (delayUs >> shift)),
             1,
             delayNs});
        m_sumNs += delayNs;
    }

    void Add(const DelayHistogram& other)
    {
        for (const Bucket& bucket : other.m_buckets)
        {
            Add(bucket);
        }
        m_sumNs += other.m_sumNs;
    }

    uint64_t GetCount() const
    {
        return m_count;
    }

    Measure GetMeanMs() const
    {
        return Ratio(m_sumNs / 1e6, m_count);
    }

    /// @return the longest delay in the bucket where this share of all delays is reached
    Measure GetQuantileMs(double share) const
    {
        uint64_t seen = 0;
        for (const Bucket& bucket : m_buckets)
        {
            seen += bucket.count;
            if (bucket.count > 0 && seen >= share * m_count)
            {
                return bucket.longestNs / 1e6;
            }
        }
        return std::nullopt;
    }

    /**
     * @return the counts in bins that are the same in every run, so that runs can be pooled: the
     * number of the first bin in use, and then each bin's count, with spaces between and 0 left out
     */
    std::string DescribeBins() const
    {
        std::vector<uint64_t> counts;
        const uint32_t first = m_buckets.empty() ? 0 : FindBin(m_buckets.front().longestNs);
        for (const Bucket& bucket : m_buckets)
        {
            counts.resize(FindBin(bucket.longestNs) - first + 1);
            counts.back() += bucket.count;
        }
        std::string text = std::to_string(first);
        for (uint64_t count : counts)
        {
            text += ' ';
            text += count > 0 ? std::to_string(count) : "";
        }
        return text;
    }

  private:
    /**
     * @return the first bin whose end a delay does not pass. Bin 0 ends at 1 ms. A decade has 160,
     * whose ends rise by 0.02 up to 2, by 0.05 up to 5 and by 0.1 up to 10, and so are round
     * numbers.
     */
    static uint32_t FindBin(int64_t delayNs)
    {
        uint32_t first = 0;
        int64_t unitNs = 10000; // a hundredth of the decade's start
        for (; delayNs > 1000 * unitNs; unitNs *= 10)
        {
            first += 160;
        }
        const int64_t units = std::max<int64_t>((delayNs + unitNs - 1) / unitNs, 100);
        return first + (units <= 200   ? (units - 99) / 2
                        : units <= 500 ? 50 + (units - 196) / 5
                                       : 110 + (units - 491) / 10);
    }

    static constexpr int SIGNIFICANT_BITS = 9; ///< of a delay in microseconds

    /// Delays that agree in their leading bits.
    struct Bucket
    {
        uint32_t index{0};    ///< rises with the delay
        uint64_t count{0};    ///< how many
        int64_t longestNs{0}; ///< the longest of them
    };

    void Add(const Bucket& more)
    {
        auto bucket = detail::LowerBound(m_buckets, more.index, &Bucket::index);
        if (bucket == m_buckets.end() || bucket->index != more.index)
        {
            bucket = m_buckets.insert(bucket, {more.index, 0, 0});
        }
        bucket->count += more.count;
        bucket->longestNs = std::max(bucket->longestNs, more.longestNs);
        m_count += more.count;
    }

    std::vector<Bucket> m_buckets; ///< those in use, rising
    uint64_t m_count{0};           ///< of all delays
    double m_sumNs{0};             ///< of all delays
};

} // namespace ns3::tsch

#endif // TSCH_DELAY_HISTOGRAM_H
