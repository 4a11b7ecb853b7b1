// SPDX-License-Identifier: GPL-2.0-only

#include "tsch-shadow-map.h"

#include "ns3/tsch-config-error.h"
#include "ns3/tsch-path-fading.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ns3::tsch
{

namespace detail
{

ShadowMap::ShadowMap(std::span<const double> numbers)
{
    constexpr size_t HEAD = 4;
    if (numbers.size() <= HEAD || numbers.size() != HEAD + numbers[0] * (3 + numbers[0]))
    {
        throw ConfigError("site.survey", "its map of the shadowing is damaged");
    }
    m_scaleM = numbers[1];
    m_explained = numbers[2];
    m_mostDb = numbers[3];
    for (size_t place = HEAD; m_places.size() < numbers[0]; place += 3)
    {
        m_places.emplace_back(numbers[place], numbers[place + 1], numbers[place + 2]);
    }
    m_weights.assign(numbers.begin() + HEAD + 3 * m_places.size(), numbers.end());
}

const ShadowMap::End&
ShadowMap::GetEnd(const Vector& place) const
{
    const auto [known, isNew] = m_ends.try_emplace(GetPathSeed(0, place, place));
    End& end = known->second;
    if (isNew)
    {
        for (const Vector& surveyed : m_places)
        {
            end.nearness.push_back(1 + std::exp(-CalculateDistance(place, surveyed) / m_scaleM));
        }
        for (auto row = m_weights.begin(); row != m_weights.end(); row += m_places.size())
        {
            end.weighted.push_back(
                std::inner_product(end.nearness.begin(), end.nearness.end(), row, 0.0));
        }
        end.nearest = std::ranges::max(end.nearness) - 1;
    }
    return end;
}

ShadowMap::Guess
ShadowMap::GetGuess(const Vector& a, const Vector& b) const
{
    constexpr size_t MOST_KEPT_NUMBERS = 1 << 24;
    if (m_ends.size() * m_places.size() > MOST_KEPT_NUMBERS)
    {
        m_ends.clear();
    }
    const End& first = GetEnd(std::min(a, b)); // so that both ways agree to the last bit
    const End& second = GetEnd(std::max(a, b));
    const double offsetDb = std::inner_product(first.weighted.begin(),
                                               first.weighted.end(),
                                               second.nearness.begin(),
                                               0.0);
    return {std::clamp(offsetDb, -m_mostDb, m_mostDb),
            std::sqrt(std::max(1 - m_explained * first.nearest * second.nearest, 0.0))};
}

} // namespace detail

} // namespace ns3::tsch
