// SPDX-License-Identifier: GPL-2.0-only

// The part of LinkBudget that finds who can hear whom.

#include "tsch-link-budget.h"

#include "ns3/tsch-config-error.h"
#include "ns3/tsch-decibels.h"

#include <algorithm>

namespace ns3::tsch
{

Adjacency
LinkBudget::FindAudience(const Network& network) const
{
    constexpr double LOCK_DB = -5;     // the least SNR at which a receiver locks
    constexpr double GOOD_FADE_DB = 8; // Rayleigh fading gains more in 0.2% of frames
    Adjacency audience = FindAudible(network.positions,
                                     GetNoiseDbm() + LOCK_DB - (m_fadingModel ? GOOD_FADE_DB : 0));
    network.AddTreeLinks(audience);
    return audience;
}

void
LinkBudget::AllowMotion(const std::vector<uint32_t>& nodes, Adjacency& audience)
{
    constexpr size_t MOST_PAIRS = 20000000;
    if (nodes.size() * audience.size() > MOST_PAIRS)
    {
        throw ConfigError("mobility",
                          "moving nodes times all nodes is more than the limit of ",
                          MOST_PAIRS);
    }
    std::vector<bool> moves(audience.size());
    for (uint32_t node : nodes)
    {
        moves[node] = true;
    }
    for (uint32_t node = 0; node < audience.size(); ++node)
    {
        auto& hearers = audience[node];
        std::erase_if(hearers, [&](uint32_t other) { return moves[node] || moves[other]; });
        for (uint32_t i = 0; i < (moves[node] ? audience.size() : nodes.size()); ++i)
        {
            if (const uint32_t other = moves[node] ? i : nodes[i]; other != node)
            {
                hearers.push_back(other);
            }
        }
    }
    if (m_shadowingModel)
    {
        m_shadowingModel->AllowMotion();
    }
    if (m_multipathModel)
    {
        m_multipathModel->AllowMotion();
    }
}

double
LinkBudget::GetDistanceAt(double lossDb) const
{
    double heard = 0.1;
    double unheard = 1e7;
    while (unheard > 1.001 * heard)
    {
        const double distance = std::sqrt(heard * unheard);
        (GetMeanGainDb(distance) > -lossDb ? heard : unheard) = distance;
    }
    return unheard;
}

double
LinkBudget::GetHeadroomDb() const
{
    const int fades = m_multipath + (m_fading != NO_FADING);
    return std::max(Shadowing::MOST_DEVIATIONS * m_shadowingDb, m_measuredLiftDb) +
           fades * ToDb(Multipath::HIGHEST_GAIN);
}

Adjacency
LinkBudget::FindAudible(const std::vector<Vector>& positions, double dbm) const
{
    Adjacency audible = m_premises ? FindAudibleOnSite(positions, dbm - m_mostAdvantageDb)
                                   : FindAudibleAmongEquals(positions, dbm - m_mostAdvantageDb);
    for (uint32_t a = 0; HasUnequalRadios() && a < audible.size(); ++a)
    {
        std::erase_if(audible[a], [&](uint32_t b) {
            const double marginDb = m_txPowerDbm - dbm + GetFlatGainDb(positions[a], positions[b]) +
                                    std::max(GetAdvantageDb(a, b), GetAdvantageDb(b, a));
            return marginDb <= 0 &&
                   (!m_multipathModel ||
                    marginDb +
                            ToDb(std::ranges::max(
                                m_multipathModel->GetGains(positions[a], positions[b]).values)) <=
                        0);
        });
    }
    return audible;
}

Adjacency
LinkBudget::FindAudibleOnSite(const std::vector<Vector>& positions, double dbm) const
{
    const double mostLossDb = m_txPowerDbm - dbm;
    const double liftDb = m_multipath ? ToDb(Multipath::HIGHEST_GAIN) : 0;
    auto isAudible = [&](const Vector& a, const Vector& b) {
        if (!m_premises->GetShadowMap() && !m_premises->FindMeasured(a, b) &&
            mostLossDb + GetOpenGainDb(a, b) <= -liftDb)
        {
            return false; // which spares the search for walls
        }
        const double marginDb = mostLossDb + GetFlatGainDb(a, b);
        return marginDb > 0 || (marginDb > -liftDb &&
                                mostLossDb + ToDb(std::ranges::max(GetGains(a, b).values)) > 0);
    };
    return FindNeighbors(positions, GetDistanceAt(mostLossDb + GetHeadroomDb()), isAudible);
}

Adjacency
LinkBudget::FindAudibleAmongEquals(const std::vector<Vector>& positions, double dbm) const
{
    const double mostLossDb = m_txPowerDbm - dbm;
    if (!m_shadowingModel && !m_multipathModel)
    {
        return FindNeighbors(positions, GetDistanceAt(mostLossDb));
    }
    const double liftDb = m_multipath ? ToDb(Multipath::HIGHEST_GAIN) : 0;
    // So near that no shadow can hide it, and none need be drawn.
    const double sureM =
        0.99 * GetDistanceAt(mostLossDb - Shadowing::MOST_DEVIATIONS * m_shadowingDb) - 0.1;
    // Most pairs are far apart. For each ring, the least that shadowing must add there.
    constexpr size_t RINGS = 64;
    const double furthestM =
        GetDistanceAt(mostLossDb + liftDb + Shadowing::MOST_DEVIATIONS * m_shadowingDb);
    std::array<double, RINGS + 1> neededDb{};
    for (size_t ring = 1; ring <= RINGS; ++ring)
    {
        neededDb[ring] = -GetMeanGainDb(furthestM * ring / RINGS) - mostLossDb - liftDb - 0.01;
    }
    auto isAudible = [&](const Vector& a, const Vector& b) {
        const double metres = CalculateDistance(a, b);
        if (metres < sureM)
        {
            return true;
        }
        const auto ring = static_cast<size_t>(RINGS * std::min(metres / furthestM, 1.0));
        if (m_shadowingModel && !m_shadowingModel->MayReach(a, b, neededDb[ring]))
        {
            return false;
        }
        const double marginDb = mostLossDb + GetFlatGainDb(a, b);
        // A path that is audible on average counts, whatever its channels do.
        if (marginDb > 0 || marginDb <= -liftDb)
        {
            return marginDb > 0;
        }
        return marginDb + ToDb(std::ranges::max(m_multipathModel->GetGains(a, b).values)) > 0;
    };
    return FindNeighbors(positions, furthestM, isAudible);
}

} // namespace ns3::tsch
