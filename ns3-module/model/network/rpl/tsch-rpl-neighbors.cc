// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-rpl-neighbors.h"

#include <algorithm>

namespace ns3::tsch
{

namespace detail
{

namespace
{

constexpr double HALF_LIFE_S = 900; ///< of the count of attempts
constexpr double ETX_UNIT = 128;    ///< of path cost

uint32_t
GetAttempts(const RplNeighbors::Entry& entry, double nowS)
{
    const int halvings =
        static_cast<int>(nowS / HALF_LIFE_S) - static_cast<int>(entry.triedS / HALF_LIFE_S);
    return entry.attempts >> std::min(halvings, 31);
}

} // namespace

RplNeighbors::RplNeighbors(const RplSettings& settings)
    : m_settings(settings),
      m_rankStep(settings.GetRankStep())
{
}

bool
RplNeighbors::Admit(uint16_t address,
                    uint16_t rank,
                    uint16_t parent,
                    const std::set<uint16_t>& children)
{
    if (!m_settings.mostNeighbors || children.contains(address) ||
        std::ranges::count(m_entries, address, &Entry::address) > 0)
    {
        return true;
    }
    auto isOther = [&](const Entry& entry) { return !children.contains(entry.address); };
    if (children.size() + std::ranges::count_if(m_entries, isOther) < *m_settings.mostNeighbors)
    {
        return true;
    }
    auto getDroppableRank = [&](const Entry& entry) {
        return isOther(entry) && entry.address != parent ? entry.rank : 0;
    };
    const auto worst = std::ranges::max_element(m_entries, {}, getDroppableRank);
    if (worst == m_entries.end() || getDroppableRank(*worst) <= rank)
    {
        return false;
    }
    m_entries.erase(worst);
    return true;
}

double
RplNeighbors::GetEtx(uint16_t address) const
{
    const auto found = std::ranges::find(m_entries, address, &Entry::address);
    return found != m_entries.end() ? found->etx : m_settings.firstEtx;
}

RplNeighbors::Entry&
RplNeighbors::Get(uint16_t address)
{
    const auto found = std::ranges::find(m_entries, address, &Entry::address);
    return found != m_entries.end()
               ? *found
               : m_entries.emplace_back(Entry{address, INFINITE_RANK, m_settings.firstEtx});
}

bool
RplNeighbors::IsFresh(const Entry& entry, double nowS)
{
    return nowS - entry.triedS < 600 && GetAttempts(entry, nowS) >= 4;
}

void
RplNeighbors::NoteResult(uint16_t address, uint32_t attempts, bool acked, double nowS)
{
    constexpr uint32_t PENALTY = 12;
    if (m_entries.size() >= m_settings.mostNeighbors.value_or(HUGE_VAL) &&
        std::ranges::count(m_entries, address, &Entry::address) == 0)
    {
        return;
    }
    Entry& entry = Get(address);
    entry.attempts = std::min(GetAttempts(entry, nowS) + attempts, 16U);
    entry.triedS = nowS;
    entry.etx +=
        (IsFresh(entry, nowS) ? 0.1 : 0.25) * (attempts + (acked ? 0 : PENALTY) - entry.etx);
}

void
RplNeighbors::NoteBelow(uint16_t address, double untilS)
{
    if (const auto found = std::ranges::find(m_entries, address, &Entry::address);
        found != m_entries.end())
    {
        found->belowUntilS = untilS;
    }
}

bool
RplNeighbors::HasBadLink() const
{
    return std::ranges::any_of(m_entries, [this](const Entry& entry) {
        return entry.rank != INFINITE_RANK && entry.etx > m_settings.mostEtx;
    });
}

uint32_t
RplNeighbors::GetRankIncrease(double etx) const
{
    constexpr double MOST_STEPS = 9; // of OF0, by RFC 6552
    return m_settings.objective == RplSettings::MRHOF
               ? std::max<uint32_t>(ETX_UNIT * etx, m_rankStep)
               : std::min(3 * etx - 2, MOST_STEPS) * m_rankStep;
}

uint32_t
RplNeighbors::GetCost(const Entry& entry) const
{
    return entry.rank + static_cast<uint32_t>(m_settings.objective == RplSettings::MRHOF
                                                  ? ETX_UNIT * entry.etx
                                                  : (3 * entry.etx - 2) * m_rankStep);
}

uint16_t
RplNeighbors::GetRankVia(const Entry& entry) const
{
    return std::min<uint32_t>(entry.rank + GetRankIncrease(entry.etx), INFINITE_RANK);
}

bool
RplNeighbors::IsUsable(const Entry& entry, uint32_t lowestRank, double nowS) const
{
    constexpr uint32_t MOST_STEPS_UP = 8; // DAGMaxRankIncrease, which ends a count to infinity
    // Every node below this one has at least a step more than its lowest rank.
    const bool isBelow = nowS < entry.belowUntilS && entry.rank >= lowestRank + m_rankStep;
    return entry.etx <= m_settings.mostEtx && !isBelow &&
           GetCost(entry) <=
               (m_settings.objective == RplSettings::MRHOF ? 32768U : INFINITE_RANK - 1U) &&
           GetRankVia(entry) <= lowestRank + MOST_STEPS_UP * m_rankStep;
}

const RplNeighbors::Entry*
RplNeighbors::FindBest(uint16_t parent, uint16_t lowestRank, double nowS, bool onlyFresh) const
{
    const bool isPatient = m_settings.objective == RplSettings::MRHOF && m_settings.patienceS > 0;
    const Entry* best = nullptr;
    const Entry* present = nullptr;
    const Entry* patient = nullptr;
    for (const Entry& entry : m_entries)
    {
        if (IsUsable(entry, lowestRank, nowS) && (!onlyFresh || IsFresh(entry, nowS)))
        {
            present = entry.address == parent ? &entry : present;
            best = !best || GetCost(entry) < GetCost(*best) ? &entry : best;
            patient =
                isPatient && nowS - entry.betterSinceS > m_settings.patienceS ? &entry : patient;
        }
    }

    if (!present || GetCost(*best) + m_settings.GetSwitchThreshold() <= GetCost(*present))
    {
        return best;
    }
    return patient ? patient : present;
}

RplNeighbors::Choice
RplNeighbors::Choose(uint16_t parent, uint16_t lowestRank, double nowS)
{
    const uint16_t rank = parent == NO_ADDRESS ? 0 : GetRankVia(Get(parent));
    for (Entry& entry : m_entries)
    {
        entry.betterSinceS =
            GetRankVia(entry) < rank ? std::min(entry.betterSinceS, nowS) : HUGE_VAL;
    }
    const Entry* best = FindBest(parent, lowestRank, nowS, false);
    if (!best || !m_settings.probes || IsFresh(*best, nowS))
    {
        return {best ? best->address : NO_ADDRESS, NO_ADDRESS};
    }
    // A node that has a parent goes on with what it has. One that has none waits for the probes.
    const Entry* fresh =
        best->address == parent ? nullptr : FindBest(parent, lowestRank, nowS, true);
    const uint16_t meanwhile =
        parent == NO_ADDRESS && m_settings.waitsForProbes ? NO_ADDRESS : best->address;
    return {fresh ? fresh->address : meanwhile, best->address};
}

uint16_t
RplNeighbors::PickToProbe(uint16_t parent, FastRandom& random, double nowS) const
{
    const bool byCost = random.GetBelow(3) != 0;
    auto key = [&](const Entry& entry) {
        return std::pair(entry.address != parent, byCost ? GetCost(entry) : entry.triedS);
    };
    const Entry* best = nullptr;
    for (const Entry& entry : m_entries)
    {
        best = !IsFresh(entry, nowS) && (!best || key(entry) < key(*best)) ? &entry : best;
    }
    if (!best && m_settings.probesFresh && !m_entries.empty())
    {
        best = &*std::ranges::min_element(m_entries, {}, &Entry::triedS);
    }
    return best ? best->address : NO_ADDRESS;
}

uint16_t
RplNeighbors::PickCheapest() const
{
    const auto best = std::ranges::min_element(m_entries, {}, [this](const Entry& entry) {
        return GetCost(entry);
    });
    return best != m_entries.end() && best->rank != INFINITE_RANK ? best->address : NO_ADDRESS;
}

void
RplNeighbors::ForgetFrom(uint32_t rank)
{
    for (Entry& entry : m_entries)
    {
        entry.rank = entry.rank >= rank ? INFINITE_RANK : entry.rank;
    }
}

void
RplNeighbors::Clear()
{
    m_entries.clear();
}

} // namespace detail

} // namespace ns3::tsch
