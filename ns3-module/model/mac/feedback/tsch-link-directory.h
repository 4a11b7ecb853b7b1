// SPDX-License-Identifier: GPL-2.0-only

#ifndef TSCH_LINK_DIRECTORY_H
#define TSCH_LINK_DIRECTORY_H

#include "ns3/tsch-ideal-feedback.h"

#include <functional>
#include <map>
#include <memory>

namespace ns3::tsch
{

namespace detail
{

/// The selector of each link of a network. It stands outside the nodes, as ideal feedback must.
class LinkDirectory
{
  public:
    /// Makes and binds a link's selector. The sender is NO_ADDRESS for cells that many share.
    using Maker = std::function<Ptr<ChannelSelector>(uint16_t sender, uint16_t receiver)>;

    /// One direction between two nodes.
    struct Link
    {
        Ptr<ChannelSelector> selector;        ///< at the receiver
        std::shared_ptr<IdealFeedback> ideal; ///< both ends' feedback, unless that is in-band
    };

    explicit LinkDirectory(Maker make);

    /// @return a link, which is made if need be
    Link& Get(uint16_t sender, uint16_t receiver);

    /// @return the selector of the cells that many share, and of a sequence that changes
    ChannelSelector& GetCommon()
    {
        return *Get(NO_ADDRESS, ANY_GATEWAY).selector;
    }

    /// Gives the links to a node new selectors, as it has lost its memory.
    void Renew(uint16_t receiver);

    /// Makes the common selector anew, as no gateway is left to remember it.
    void RenewCommon();

  private:
    void Renew(Link& link, uint16_t sender, uint16_t receiver);

    Maker m_make;                                          ///< of the selectors
    std::map<std::pair<uint16_t, uint16_t>, Link> m_links; ///< by receiver and sender
};

} // namespace detail

} // namespace ns3::tsch

#endif // TSCH_LINK_DIRECTORY_H
