// A page imports a stylesheet of its own, which the build puts behind the common one.
declare module '*.css'
