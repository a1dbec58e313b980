/* The release of Ipopt whose C interface libnadir_ipopt offers. Clients test these macros. */
#pragma once

#define IPOPT_VERSION "3.14.19"
#define IPOPT_VERSION_MAJOR 3
#define IPOPT_VERSION_MINOR 14
#define IPOPT_VERSION_RELEASE 19
