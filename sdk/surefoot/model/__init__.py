"""Problems, solutions and playbacks: the data that every part of Surefoot exchanges."""
