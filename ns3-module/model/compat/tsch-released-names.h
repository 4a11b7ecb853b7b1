// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_RELEASED_NAMES_H
#define TSCH_RELEASED_NAMES_H

#include <cstdint>

namespace ns3::tsch
{

/// The index of the first gateway. Where there may be several, ask a NodeProfile or the Network.
constexpr uint32_t GATEWAY = 0;

namespace compat
{

/// What RadioUser had in earlier releases.
class ReleasedRadioUser
{
  public:
    virtual ~ReleasedRadioUser() = default;

    /// Does nothing.
    virtual void PrefetchReception() const
    {
    }
};

} // namespace compat

} // namespace ns3::tsch

#endif // TSCH_RELEASED_NAMES_H
