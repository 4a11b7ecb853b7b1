// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_SHADOW_MAP_H
#define TSCH_SHADOW_MAP_H

#include "ns3/vector.h"

#include <span>
#include <unordered_map>
#include <vector>

namespace ns3::tsch
{

namespace detail
{

/// What a survey tells of the shadowing on other paths, from the surveyed nodes near their ends.
class ShadowMap
{
  public:
    /// The shadowing of one path.
    struct Guess
    {
        double offsetDb; ///< its mean
        double scale;    ///< of the part that is still drawn, from 0 to 1
    };

    /**
     * Throws a ConfigError if the numbers do not add up.
     * @param numbers the count of nodes, the scale in metres, the explained share of the variance,
     * the largest offset, each node's place, and a weight for each two nodes
     */
    explicit ShadowMap(std::span<const double> numbers);

    Guess GetGuess(const Vector& a, const Vector& b) const;

    double GetMostDb() const
    {
        return m_mostDb;
    }

  private:
    /// One end of a path.
    struct End
    {
        std::vector<double> nearness; ///< to each surveyed node, from 1 to 2
        std::vector<double> weighted; ///< that, times the weights
        double nearest;               ///< the largest nearness, less 1
    };

    const End& GetEnd(const Vector& place) const;

    double m_scaleM;               ///< over which nearness falls by a factor of e
    double m_explained;            ///< share of the variance, between two surveyed places
    double m_mostDb;               ///< of any offset
    std::vector<Vector> m_places;  ///< of the surveyed nodes
    std::vector<double> m_weights; ///< row by row
    mutable std::unordered_map<uint64_t, End> m_ends; ///< of recent paths, by their places
};

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_SHADOW_MAP_H
